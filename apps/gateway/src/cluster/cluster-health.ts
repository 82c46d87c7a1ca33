import { setTimeout as pause } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { isAnnalError } from '#errors';
import type { Clock } from '#events';
import {
  type ClusterMetadata,
  type IndexHealth,
  type IndexMetadata,
  MetadataView,
  resolveTarget,
  type Target,
  totalHealth,
} from '#metadata';
import { CLOCK } from '#platform';
import { GetControllerStatus } from '#protocol';
import { Bus, CONTROLLER } from '#transport';
import { ALL_INDICES } from '../indices/target';
import { areWaitsOver, type ClusterCondition, type HealthWaits } from './health-waits';
import { ShardStates } from './shard-states';

/** Milliseconds between looks while waiting: a shard opens in about this time. */
const LOOK_INTERVAL_MS = 50;
/** Milliseconds after which the controller counts as not discovered. */
const CONTROLLER_STATUS_TIMEOUT_MS = 3000;

export interface HealthReport extends ClusterCondition {
  indices: IndexHealth[];
  /** Whether an index that was named does not exist, which makes the status red. */
  lacksIndex: boolean;
  hasController: boolean;
  longestWaitMs: number;
}

@Injectable()
export class ClusterHealth {
  constructor(
    private readonly metadata: MetadataView,
    private readonly shards: ShardStates,
    private readonly bus: Bus,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  async report(target = ALL_INDICES): Promise<HealthReport> {
    const metadata = await this.metadata.fresh();
    const found = this.indicesOf(metadata, target);
    const [indices, controller] = await Promise.all([
      this.shards.healthOf(metadata, found ?? []),
      this.bus
        .call(CONTROLLER, GetControllerStatus, {}, { timeoutMs: CONTROLLER_STATUS_TIMEOUT_MS })
        .catch(() => undefined),
    ]);
    const total = totalHealth(indices);
    return {
      ...total,
      status: found ? total.status : 'red',
      indices,
      lacksIndex: !found,
      nodes: metadata.nodes.size,
      hasController: controller !== undefined,
      pendingCommands: controller?.pendingCommands ?? 0,
      longestWaitMs: controller?.longestWaitMs ?? 0,
    };
  }

  /** Looks until every index that is named exists and the waits are over, the time is up, or the signal aborts. */
  async awaitReport(
    target: Target,
    waits: HealthWaits,
    timeoutMs: number,
    signal: AbortSignal,
  ): Promise<HealthReport & { timedOut: boolean }> {
    const deadline = performance.now() + timeoutMs;
    for (;;) {
      const report = await this.report(target);
      const isOver = areWaitsOver(waits, report) && !report.lacksIndex;
      const remaining = deadline - performance.now();
      if (isOver || remaining <= 0 || signal.aborted) return { ...report, timedOut: !isOver };
      await pause(Math.min(remaining, LOOK_INTERVAL_MS));
    }
  }

  private indicesOf(metadata: ClusterMetadata, target: Target): IndexMetadata[] | undefined {
    try {
      return resolveTarget(metadata, target, this.clock.now());
    } catch (error) {
      if (isAnnalError(error, 'index_not_found_exception')) return undefined;
      throw error;
    }
  }
}

export function activePercentOf({ active, initializing, unassigned }: HealthReport): number {
  const copies = active + initializing + unassigned;
  return copies === 0 ? 100 : (active / copies) * 100;
}
