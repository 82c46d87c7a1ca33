import type { Micros } from '#events';
import type { BlockCache, LeafFile, Segment } from '#segments';
import type { Archive } from './archive';

/** The leaf file of some versions of the generation that was sealed at `until`, or with 0 of expired events. */
export interface StoredLeaves {
  name: string;
  until: Micros;
  file: LeafFile;
}

/** Keeps a shard's generations open, each from the first read that needs it. */
export class SealedHistory {
  private readonly opened = new Map<Micros, Promise<Segment[]>>();

  constructor(
    readonly archive: Archive,
    private readonly cache: BlockCache,
  ) {}

  /** The caller releases the segments. */
  async borrow(until: Micros): Promise<Segment[]> {
    for (;;) {
      const opening = this.opened.get(until) ?? this.archive.open(until, this.cache);
      this.opened.set(until, opening);
      const segments = await opening.catch((error: unknown) => {
        if (this.opened.get(until) === opening) this.opened.delete(until);
        throw error;
      });
      if (this.opened.get(until) !== opening) continue;
      for (const segment of segments) segment.retain();
      return segments;
    }
  }

  /** Closes the generations sealed up to a time. One that is needed again is opened anew, as it then lies. */
  close(upTo: Micros = Infinity): void {
    for (const [until, opening] of this.opened) {
      if (until > upTo) continue;
      this.opened.delete(until);
      opening.then((segments) => segments.forEach((segment) => segment.release()), ignore);
    }
  }
}

/** Whoever asked for the opening has had its failure. */
function ignore(): void {}
