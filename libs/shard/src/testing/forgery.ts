// Rewrites a shard's files as someone with access to the disk could: with valid checksums.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeEvent } from '#events';
import { Mapping } from '#mapping';
import { BlockCache, memorySource, Segment } from '#segments';
import { unwrapContent, wrapContent } from '../store/checked-file';
import { eventLinesOf } from '../verify/inspection';
import { segmentBytesOf } from './segment-bytes';

export const isEvent = (seqNo) => (line) => line.startsWith(`{"seq_no":${seqNo},`);

export const filesEndingIn = (directory, suffix) =>
  readdirSync(directory)
    .filter((file) => file.endsWith(suffix))
    .map((file) => join(directory, file));

/** `change` is given the content, and changes it in place or returns another. */
export function forgeFile(path, change) {
  const content = unwrapContent(path, readFileSync(path));
  const changed = change(content);
  writeFileSync(path, wrapContent(Buffer.isBuffer(changed) ? changed : content));
}

/** Builds a latest segment again. `stored` changes its list of lines, and `indexed` each line before it is indexed. */
export async function forgeSegment(
  path,
  definition,
  { stored = (lines) => lines, indexed = (line) => line },
) {
  const segment = await Segment.open(memorySource(path, readFileSync(path)), new BlockCache(1 << 20));
  const lines = [];
  for await (const { line } of eventLinesOf(segment)) lines.push(line.toString());
  const versions = stored(lines).map((line) => ({ event: decodeEvent(indexed(line)), line }));
  writeFileSync(path, segmentBytesOf(Mapping.of(definition), versions));
}
