import type { Written } from '#shard';

/** What a job, or one slice of it, has done. The names are those that users see. */
export class Tally {
  total = 0;
  updated = 0;
  created = 0;
  deleted = 0;
  batches = 0;
  version_conflicts = 0;
  noops = 0;
  retries = { bulk: 0, search: 0 };

  static sum(parts: readonly Tally[]): Tally {
    const sum = new Tally();
    for (const part of parts) {
      sum.updated += part.updated;
      sum.created += part.created;
      sum.deleted += part.deleted;
      sum.batches += part.batches;
      sum.version_conflicts += part.version_conflicts;
      sum.noops += part.noops;
      sum.retries.bulk += part.retries.bulk;
    }
    return sum;
  }

  get succeeded(): number {
    return this.updated + this.created + this.deleted + this.noops;
  }

  count(result: Written['result']): void {
    this[result === 'noop' ? 'noops' : result === 'not_found' ? 'deleted' : result]++;
  }
}
