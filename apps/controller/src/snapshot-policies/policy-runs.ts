import { Inject, Injectable } from '@nestjs/common';
import { AnnalError, illegalArgument, isPassing } from '#errors';
import type { Clock } from '#events';
import { MetadataView, orderOf, type Origin, type PolicyRun } from '#metadata';
import { CLOCK } from '#platform';
import { MetadataWriter } from '../commands/metadata-writer';
import { SnapshotCreation } from '../snapshots/snapshot-creation';

/** Takes the snapshots of policies. */
@Injectable()
export class PolicyRuns {
  constructor(
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    private readonly creation: SnapshotCreation,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  /**
   * Gives the snapshot's name once it has started. A refusal is recorded as the policy's last failure, and thrown.
   * An origin has one event, the start or the failure, however often it is tried.
   */
  async start(run: PolicyRun, origin: Origin): Promise<string> {
    const stored = (await this.view.fresh()).snapshotPolicies.get(run.id);
    const earlier = this.view.eventOf(origin.id);
    if (earlier?.type === 'snapshot_policy_failed') throw AnnalError.from(earlier.error);
    if (!stored) throw illegalArgument(`no such snapshot lifecycle policy [${run.id}]`);
    const order = orderOf(stored.policy, run, { id: origin.id, now: this.clock.now() });
    try {
      return (await this.creation.create(order, origin)).snapshot;
    } catch (thrown) {
      const error = AnnalError.describe(thrown);
      const failure = { policy: run, snapshot: order.snapshot, error };
      if (!isPassing(error)) await this.writer.write({ type: 'record_policy_failure', failure }, origin);
      throw thrown;
    }
  }
}
