import { buildFilter, TermFilter } from './term-filter';
import { hashOfKey } from './term-hash';

test.each([1, 5, 50_000])('a filter of %d ids has them all, and passes few others', (count) => {
  const hashes = Int32Array.from({ length: count }, (_, i) => hashOfKey(`id-${i}`));
  const filter = new TermFilter(buildFilter(hashes));
  expect(hashes.every((hash) => filter.mayContain(hash))).toBe(true);
  const others = Array.from({ length: 50_000 }, (_, i) => hashOfKey(`other-${i}`));
  expect(others.filter((hash) => filter.mayContain(hash)).length / others.length).toBeLessThan(1 / 200);
});
