import { randomUUID } from 'node:crypto';
import { type AnnalError, isAnnalError } from '#errors';
import type { Clock, Micros } from '#events';
import { type ClusterMetadata, type MetadataView, resolveForWrite, type WriteTarget } from '#metadata';
import { ExecuteCommand } from '#protocol';
import { type Bus, CONTROLLER } from '#transport';
import type { Operation } from '../operation';
import type { Targets } from './placement';

/** Milliseconds that the controller waits for a new index's shards. The writes then wait for them in any case. */
const CREATION_TIMEOUT_MS = 30_000;

export interface Attribution {
  actor?: string;
  reason?: string;
}

/** Finds the index behind each name that some operations use, once, and creates those that are missing. */
export class TargetResolver {
  constructor(
    private readonly bus: Bus,
    private readonly metadata: MetadataView,
    private readonly clock: Clock,
  ) {}

  async resolve(operations: readonly Operation[], attribution: Attribution): Promise<Targets> {
    const metadata = await this.metadata.fresh();
    const now = this.clock.now();
    const targets: Targets = new Map();
    for (const operation of operations) {
      const { target: name } = operation;
      if (!targets.has(name)) targets.set(name, lookUp(metadata, name, now));
      if (targets.get(name) === undefined && createsIndex(operation)) {
        targets.set(name, await this.create(name, attribution));
      }
    }
    return targets;
  }

  private async create(
    name: string,
    { actor, reason }: Attribution,
  ): Promise<WriteTarget | AnnalError | undefined> {
    try {
      const { metadataVersion } = await this.bus.call(CONTROLLER, ExecuteCommand, {
        command: { type: 'auto_create', name },
        origin: { id: randomUUID(), actor, reason },
        timeoutMs: CREATION_TIMEOUT_MS,
      });
      return lookUp(await this.metadata.atLeast(metadataVersion), name, this.clock.now());
    } catch (error) {
      if (isAnnalError(error)) return error;
      throw error;
    }
  }
}

function lookUp(metadata: ClusterMetadata, name: string, now: Micros): WriteTarget | AnnalError | undefined {
  try {
    return resolveForWrite(metadata, name, now);
  } catch (error) {
    if (isAnnalError(error)) return error;
    throw error;
  }
}

/** A delete with an external version does, since its tombstone is to refuse older writes that come later. */
function createsIndex({ write, refusal, requireAlias }: Operation): boolean {
  if (refusal || requireAlias || write.action === 'revert') return false;
  return (
    write.action !== 'delete' || (write.precondition !== undefined && write.precondition.kind !== 'seq_no')
  );
}
