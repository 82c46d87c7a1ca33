import type { Micros } from '#events';
import { countUpTo } from '../bytes/sorted-search';
import { type PackedNumbers, readNumbers, writeNumbers } from '../columns/packed-numbers';
import { Shared } from '../shared';
import type { BlockCache } from '../storage/block-cache';
import type { ByteSink, ByteSource } from '../storage/byte-source';
import type { Extent } from '../storage/page-layout';
import { PageReader } from '../storage/page-reader';
import { PageWriter } from '../storage/page-writer';
import type { Probe } from '../terms/probe';
import { TermFilter } from '../terms/term-filter';

const HASH_BYTES = 32;

interface LeafFooter {
  hashes: Extent;
  seqNos: PackedNumbers;
  idBloom?: Extent;
  firstRecorded: Micros;
}

/** Takes the Merkle leaf hashes of some events, in order of `seq_no`. */
export class LeafFileWriter {
  private readonly out: PageWriter;
  private readonly seqNos: number[] = [];

  constructor(sink: ByteSink) {
    this.out = new PageWriter(sink);
  }

  /** `hash` has one character for each byte. */
  add(seqNo: number, hash: string): void {
    this.seqNos.push(seqNo);
    this.out.pending.latin1(hash);
    this.out.drain();
  }

  /** What is not known of the events is left out, and then rules out no read. */
  finish(firstRecorded: Micros = 0, idBloom?: Uint8Array): void {
    const { out } = this;
    const hashes = { offset: 0, length: out.offset };
    const seqNos = writeNumbers(out, this.seqNos);
    const footer: LeafFooter = { hashes, seqNos, idBloom: idBloom && out.append(idBloom), firstRecorded };
    out.finish(Buffer.from(JSON.stringify(footer)));
  }
}

/**
 * What stays with a shard of events that have left it: their leaf hashes, so that proofs still verify, and enough
 * to tell that a read does not need them. It is paged and checked as a segment is.
 */
export class LeafFile extends Shared {
  private constructor(
    readonly pages: PageReader,
    private readonly footer: LeafFooter,
  ) {
    super();
  }

  /** Takes over `source`. */
  static async open(source: ByteSource, cache: BlockCache): Promise<LeafFile> {
    const { pages, footer } = await PageReader.open<LeafFooter>(source, cache);
    return new LeafFile(pages, footer);
  }

  get count(): number {
    return this.footer.seqNos.count;
  }

  get lastSeqNo(): number {
    return this.footer.seqNos.max;
  }

  get firstRecorded(): Micros {
    return this.footer.firstRecorded;
  }

  async mayHaveId({ hash }: Probe): Promise<boolean> {
    const { pages } = this;
    const { idBloom } = this.footer;
    if (!idBloom) return true;
    const key = pages.key('ids');
    const filter =
      pages.cache.get<TermFilter>(key) ??
      pages.cache.set(
        key,
        new TermFilter(await pages.readUncached(idBloom.offset, idBloom.length)),
        idBloom.length,
      );
    return filter.mayContain(hash);
  }

  /** Its events from one `seq_no` up to another, each with one character for each byte of its hash. */
  async leavesBetween(from: number, to: number): Promise<{ seqNo: number; hash: string }[]> {
    const { pages } = this;
    const { seqNos: packed, hashes } = this.footer;
    if (packed.max < from || packed.min >= to) return [];
    const key = pages.key('seq_nos');
    const seqNos =
      pages.cache.get<Float64Array>(key) ??
      pages.cache.set(
        key,
        await readNumbers(pages, packed, new Float64Array(packed.count)),
        packed.count * 8,
      );
    const [first, end] = [countUpTo(seqNos, from - 1), countUpTo(seqNos, to - 1)];
    const bytes = await pages.read(hashes.offset + first * HASH_BYTES, (end - first) * HASH_BYTES);
    return Array.from(seqNos.subarray(first, end), (seqNo, i) => ({
      seqNo,
      hash: bytes.toString('latin1', i * HASH_BYTES, (i + 1) * HASH_BYTES),
    }));
  }

  protected close(): void {
    this.pages.close();
  }
}
