import { illegalArgument } from '#errors';

const FORMAT = '1';
const ENTRY = /^[\w-]+:\d{1,15}(,\d{1,15})*$/;

/** A reader's place: for each shard of each index, by uuid, the next `seq_no`. An unknown shard is at its start. */
export class FeedCursor {
  private readonly places = new Map<string, number[]>();

  static parse(text: string): FeedCursor {
    const [format, ...entries] = Buffer.from(text, 'base64url').toString().split(';');
    // The final mark shows that the cursor was not cut short, which would take its reader back.
    if (format !== FORMAT || entries.pop() !== '' || !entries.every((entry) => ENTRY.test(entry))) {
      throw illegalArgument('[since] must be [now], or a cursor that _changes returned');
    }
    const cursor = new FeedCursor();
    for (const [uuid, places] of entries.map((entry) => entry.split(':'))) {
      cursor.places.set(uuid, places.split(',').map(Number));
    }
    return cursor;
  }

  next(uuid: string, shard: number): number {
    return this.places.get(uuid)?.[shard] ?? 0;
  }

  moveTo(uuid: string, shard: number, seqNo: number): void {
    const places = this.places.get(uuid) ?? [];
    while (places.length < shard) places.push(0);
    places[shard] = seqNo;
    this.places.set(uuid, places);
  }

  /** Forgets deleted indices, so that the cursor of a data stream does not grow for ever. */
  keepOnly(exists: (uuid: string) => boolean): void {
    for (const uuid of this.places.keys()) if (!exists(uuid)) this.places.delete(uuid);
  }

  toString(): string {
    const entries = [...this.places].map(([uuid, places]) => `${uuid}:${places.join()};`);
    return Buffer.from(`${FORMAT};${entries.join('')}`).toString('base64url');
  }
}
