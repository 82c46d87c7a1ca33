import fc from 'fast-check';
import { sortTerms } from '../build/sort-terms';
import { TermTable } from './term-table';

const tail = fc.string({ unit: fc.constantFrom('a', 'b', '\0', 'é', '😀'), maxLength: 7 });
const term = fc
  .tuple(fc.constantFrom('', 'abcdefg', 'a-long-shared-beginning/', 'x'.repeat(4094)), tail)
  .map((parts) => parts.join(''));

test('a table numbers terms as a Map would, and they sort by their bytes', () =>
  fc.assert(
    fc.property(fc.array(term, { maxLength: 600, size: 'max' }), (terms) => {
      const table = new TermTable();
      const numbers = new Map();
      for (const added of terms) {
        expect(table.find(added)).toBe(numbers.get(added) ?? -1);
        if (!numbers.has(added)) numbers.set(added, numbers.size);
        expect(table.add(added)).toBe(numbers.get(added));
      }
      const sorted = [...numbers.keys()].sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
      expect([...sortTerms(table)]).toEqual(sorted.map((each) => numbers.get(each)));
    }),
    { seed: 3, numRuns: 20 },
  ));
