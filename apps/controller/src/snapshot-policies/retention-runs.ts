import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { Logger } from 'pino';
import { Semaphore } from '#actors';
import { type Clock, millisOf } from '#events';
import {
  expiredAmong,
  hasRetention,
  MetadataView,
  type Origin,
  pinsOf,
  type RetentionOutcome,
  type StoredSnapshotPolicy,
} from '#metadata';
import { CLOCK, LOGGER } from '#platform';
import type { SnapshotInfo } from '#snapshots';
import { MetadataWriter } from '../commands/metadata-writer';
import { SnapshotDeletion } from '../snapshots/snapshot-deletion';
import { SnapshotReports } from '../snapshots/snapshot-reports';

/** Deletes the snapshots that their policies give up. A run that is cut short is harmless to repeat. */
@Injectable()
export class RetentionRuns {
  private readonly oneAtATime = new Semaphore(1);

  constructor(
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    private readonly reports: SnapshotReports,
    private readonly deletion: SnapshotDeletion,
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  run(origin: Origin): Promise<{ metadataVersion: number }> {
    return this.oneAtATime.run(async () => {
      const policies = [...(await this.view.fresh()).snapshotPolicies.values()].filter(hasRetention);
      const outcome: RetentionOutcome = { policies: [], unreachable: [], deletion_ms: 0 };
      for (const repository of new Set(policies.map(({ policy }) => policy.repository))) {
        const snapshots = await this.listOrWarn(repository);
        if (!snapshots) outcome.unreachable.push(repository);
        const started = performance.now();
        for (const stored of policies.filter(({ policy }) => policy.repository === repository)) {
          outcome.policies.push(await this.deleteExpired(stored, snapshots ?? [], origin));
        }
        outcome.deletion_ms += Math.floor(performance.now() - started);
      }
      const { after } = await this.writer.write({ type: 'record_retention', outcome }, origin);
      return { metadataVersion: after.version };
    });
  }

  /** A snapshot that cannot be read is left out: nobody can tell whose it is. */
  private listOrWarn(repository: string): Promise<SnapshotInfo[] | undefined> {
    return this.reports.list({ repository, ignoreUnavailable: true }).catch((err: unknown) => {
      this.logger.warn({ err, repository }, 'retention could not list the snapshots');
      return undefined;
    });
  }

  private async deleteExpired(
    { id, policy }: StoredSnapshotPolicy,
    snapshots: SnapshotInfo[],
    origin: Origin,
  ): Promise<RetentionOutcome['policies'][number]> {
    const metadata = await this.view.fresh();
    const own = snapshots.filter(
      (info) => info.metadata?.policy === id && !metadata.snapshots.deleting.has(info.uuid),
    );
    const pinned = new Set(pinsOf(metadata).map(({ snapshot }) => snapshot.uuid));
    const expired = expiredAmong(own, policy.retention!, millisOf(this.clock.now()));
    const names = expired.filter(({ uuid }) => !pinned.has(uuid)).map(({ snapshot }) => snapshot);
    try {
      const reason = `retention of the snapshot policy [${id}]`;
      if (names.length > 0)
        await this.deletion.delete(policy.repository, names, { ...origin, id: randomUUID(), reason });
      return { id, deleted: names.length, failed: 0 };
    } catch (err) {
      this.logger.warn({ err, policy: id }, 'retention could not delete the expired snapshots');
      return { id, deleted: 0, failed: names.length };
    }
  }
}
