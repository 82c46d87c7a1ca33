import fc from 'fast-check';
import { intersectRows, subtractRows, unionRows } from './row-sets';

const rowSet = fc
  .tuple(fc.constantFrom(3, 300), fc.constantFrom(400, 100_000))
  .chain(([maxLength, highest]) => fc.uniqueArray(fc.nat(highest), { maxLength, size: 'max' }))
  .map((rows) => Int32Array.from(rows).sort());

it('combines sets of rows, sparse or dense, as plain sets do', () => {
  fc.assert(
    fc.property(rowSet, rowSet, (a, b) => {
      const inB = new Set(b);
      expect([...intersectRows(a, b)]).toEqual([...a].filter((row) => inB.has(row)));
      expect([...subtractRows(a, b)]).toEqual([...a].filter((row) => !inB.has(row)));
      expect([...unionRows(a, b)]).toEqual([...new Set([...a, ...b])].sort((x, y) => x - y));
    }),
    { seed: 7, numRuns: 150 },
  );
});
