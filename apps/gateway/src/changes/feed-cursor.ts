import { illegalArgument } from '#errors';
import type { Micros } from '#events';

const FORMAT = '1';
const PLACE = String.raw`\d{1,15}(@\d{1,16})?`;
const ENTRY = new RegExp(String.raw`^[\w-]+:${PLACE}(,${PLACE})*$`);

/** Where a reader stands in one shard. */
export interface Place {
  /** The next `seq_no`. */
  next: number;
  /** Set while changes that have expired lie ahead: the horizon that the reader has been told of. */
  horizon?: Micros;
}

const START: Place = { next: 0 };

/** A reader's place in each shard of each index, by uuid. An unknown shard is at its start. */
export class FeedCursor {
  private readonly places = new Map<string, Place[]>();

  static parse(text: string): FeedCursor {
    const [format, ...entries] = Buffer.from(text, 'base64url').toString().split(';');
    // The final mark shows that the cursor was not cut short, which would take its reader back.
    if (format !== FORMAT || entries.pop() !== '' || !entries.every((entry) => ENTRY.test(entry))) {
      throw illegalArgument('[since] must be [now], or a cursor that _changes returned');
    }
    const cursor = new FeedCursor();
    for (const [uuid, places] of entries.map((entry) => entry.split(':'))) {
      cursor.places.set(uuid, places.split(',').map(parsePlace));
    }
    return cursor;
  }

  placeIn(uuid: string, shard: number): Place {
    return this.places.get(uuid)?.[shard] ?? START;
  }

  moveTo(uuid: string, shard: number, place: Place): void {
    const places = this.places.get(uuid) ?? [];
    while (places.length < shard) places.push(START);
    places[shard] = place;
    this.places.set(uuid, places);
  }

  /** Forgets deleted indices, so that the cursor of a data stream does not grow for ever. */
  keepOnly(exists: (uuid: string) => boolean): void {
    for (const uuid of this.places.keys()) if (!exists(uuid)) this.places.delete(uuid);
  }

  toString(): string {
    const entries = [...this.places].map(([uuid, places]) => `${uuid}:${places.map(formatPlace).join()};`);
    return Buffer.from(`${FORMAT};${entries.join('')}`).toString('base64url');
  }
}

function parsePlace(text: string): Place {
  const [next, horizon] = text.split('@').map(Number);
  return { next, horizon };
}

function formatPlace({ next, horizon }: Place): string {
  return horizon === undefined ? String(next) : `${next}@${horizon}`;
}
