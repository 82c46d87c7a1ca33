import { AnnalError } from '#errors';
import type { Contents } from '../state/contents';

export interface SegmentListing {
  name: string;
  size: number;
}

export function listSegments({ generations }: Contents): SegmentListing[] {
  return generations.own.map(({ segment: { source } }) => ({ name: source.name, size: source.size }));
}

/** The bytes are checked here, so that damage is mended by the shard that has it and not by the one that reads. */
export async function readSegment(
  { generations }: Contents,
  name: string,
  offset: number,
  length: number,
): Promise<Buffer> {
  const found = generations.own.find(({ segment }) => segment.source.name === name);
  if (found) return found.segment.pages.readStored(offset, length);
  throw new AnnalError(
    'shard_not_available_exception',
    'a generation of history was merged or moved during the read',
  );
}
