import { SegmentBuilder } from '#segments';
import { rowsOf } from '../jobs/index-events';

/** A segment in which each `event` is indexed, and its `line` is stored. */
export function segmentBytesOf(mapping, versions): Buffer {
  const chunks = [];
  const builder = new SegmentBuilder((bytes) => chunks.push(Buffer.from(bytes)));
  for (const { event, line } of versions) builder.add(event, Buffer.from(line), rowsOf(event, mapping));
  builder.finish();
  return Buffer.concat(chunks);
}
