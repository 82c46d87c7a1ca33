import { type AnnalError, isAnnalError } from '#errors';
import type { Clock, Micros } from '#events';
import { type ClusterMetadata, type MetadataView, resolveForWrite, type WriteTarget } from '#metadata';
import type { Operation } from '../operation';
import type { Targets } from './placement';

export interface Attribution {
  actor?: string;
  reason?: string;
}

/** Has the controller make the index or data stream that a write names, and waits until the metadata shows it. */
export type CreateTarget = (name: string, attribution: Attribution) => Promise<unknown>;

/** Finds the index behind each name that some operations use, once, and creates those that are missing. */
export class TargetResolver {
  constructor(
    private readonly metadata: MetadataView,
    private readonly clock: Clock,
    private readonly createTarget: CreateTarget,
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
    attribution: Attribution,
  ): Promise<WriteTarget | AnnalError | undefined> {
    try {
      await this.createTarget(name, attribution);
      return lookUp(this.metadata.current, name, this.clock.now());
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
