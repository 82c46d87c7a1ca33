import { leafHash } from '#merkle';
import { BuiltIn } from '../built-in-fields';
import type { Segment } from '../segment';
import type { ByteSink } from '../storage/byte-source';
import { LeafFileWriter } from './leaf-file';

/** Writes the leaf file that will stand in for a segment. */
export async function writeLeavesOf(segment: Segment, sink: ByteSink): Promise<void> {
  const writer = new LeafFileWriter(sink);
  const seqNos = (await segment.numbers(BuiltIn.seqNo))!.values;
  const scan = (await segment.lines()).scan();
  for (let row = 0; row < segment.rowCount; row++) {
    const line = scan.peek(row) ?? (await scan.read(row));
    if (line.length > 0) writer.add(seqNos[row], leafHash(line));
  }
  const filter = segment.fields.get(BuiltIn.id)!.terms!.bloom!;
  writer.finish(
    segment.range(BuiltIn.recordedAt)!.min,
    await segment.pages.readUncached(filter.offset, filter.length),
  );
}
