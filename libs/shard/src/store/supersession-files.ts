import { type SupersessionList, Supersessions } from '#segments';

const ENTRY_BYTES = 2 * Float64Array.BYTES_PER_ELEMENT;
/** A full file is never written again, so what a flush writes does not grow with the shard. */
const ENTRIES_PER_FILE = 16_384;

/** A segment, and how many of its supersessions a commit has. */
interface Counted {
  name: string;
  supersessions: number;
}

/** The file that holds a segment's supersessions from one place up to another. */
export interface SupersessionFile {
  file: string;
  from: number;
  to: number;
}

export function supersessionFiles({ name, supersessions: count }: Counted): SupersessionFile[] {
  return Array.from({ length: Math.ceil(count / ENTRIES_PER_FILE) }, (_, i) => {
    const to = Math.min(count, (i + 1) * ENTRIES_PER_FILE);
    return { file: `${name}.${to}.ends`, from: i * ENTRIES_PER_FILE, to };
  });
}

export function encodeSupersessions({ seqNos, times }: SupersessionList): Buffer {
  const content = Buffer.allocUnsafe(seqNos.length * ENTRY_BYTES);
  const view = new DataView(content.buffer, content.byteOffset);
  for (let i = 0; i < seqNos.length; i++) {
    view.setFloat64(i * ENTRY_BYTES, seqNos[i], true);
    view.setFloat64(i * ENTRY_BYTES + Float64Array.BYTES_PER_ELEMENT, times[i], true);
  }
  return content;
}

/** `contentOf` gives a file's checked content. */
export async function readSupersessions(
  segment: Counted,
  contentOf: (file: string) => Promise<Buffer>,
): Promise<Supersessions> {
  const supersessions = new Supersessions();
  for (const { file } of supersessionFiles(segment)) {
    const content = await contentOf(file);
    for (let at = 0; at < content.length; at += ENTRY_BYTES)
      supersessions.add(content.readDoubleLE(at), content.readDoubleLE(at + Float64Array.BYTES_PER_ELEMENT));
  }
  return supersessions;
}
