import fc from 'fast-check';
import { compressSync, uncompressSync } from 'lz4-napi';
import { ByteWriter } from '../bytes/byte-writer';
import { decompressLz4, Lz4Compressor } from './lz4';

const noise = fc.uint8Array({ maxLength: 700, size: 'max' }).map((bytes) => Buffer.from(bytes));
const repeats = fc
  .tuple(fc.uint8Array({ minLength: 1, maxLength: 9 }), fc.oneof(fc.nat(600), fc.constant(70_000)))
  .map(([unit, length]) => Buffer.alloc(length, unit));
/** Some parts come again, near and far. */
const blocks = fc.array(fc.oneof(noise, repeats), { minLength: 1, maxLength: 5 }).chain((parts) => {
  const block = fc.array(fc.constantFrom(...parts), { maxLength: 6 }).map((chosen) => Buffer.concat(chosen));
  return fc.array(block, { minLength: 2, maxLength: 3 });
});

test('reads what it writes, and agrees both ways with another implementation', () =>
  fc.assert(
    fc.property(blocks, fc.boolean(), ([first, ...rest], isPrimed) => {
      const primer = isPrimed ? first.subarray(-32_768) : undefined;
      const compressor = new Lz4Compressor(primer);
      for (const block of rest) {
        const out = new ByteWriter();
        compressor.compress(block, out);
        expect(decompressLz4(out.view(), primer).equals(block)).toBe(true);
        expect(uncompressSync(out.view(), primer).equals(block)).toBe(true);
        expect(decompressLz4(compressSync(block, primer), primer).equals(block)).toBe(true);
      }
    }),
    { seed: 9, numRuns: 300 },
  ));
