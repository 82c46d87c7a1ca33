import fc from 'fast-check';
import { SeqNoSearch } from './seq-no-search';

/** A step of 0 is a further row of a nested version. */
const steps = fc.array(fc.oneof(fc.nat(2), fc.nat(5000)), { minLength: 1, maxLength: 200, size: 'max' });

it('finds each version’s last row, from single values and later from the column', async () => {
  const property = fc.asyncProperty(steps, async (gaps) => {
    let last = 0;
    const values = Float64Array.from(gaps, (gap) => (last += gap));
    const search = new SeqNoSearch({
      rowCount: values.length,
      seqNos: { min: values[0], max: last },
      longsAt: async (_name, rows) => rows.map((row) => values[row]),
      numbers: async () => ({ values }),
    });
    const sought = [...values].flatMap((seqNo) => [seqNo - 1, seqNo, seqNo + 1]);
    const found = [];
    for (const seqNo of sought) found.push(await search.rowOf(seqNo));
    expect(found).toEqual(sought.map((seqNo) => values.lastIndexOf(seqNo)));
  });
  await fc.assert(property, { seed: 3, numRuns: 30 });
});
