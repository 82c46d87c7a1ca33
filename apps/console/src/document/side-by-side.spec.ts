import fc from 'fast-check';
import { indentJson, parseSource, stringifyJson } from '#json';
import { sideBySide } from './side-by-side';

const sourceOf = (value) => parseSource(JSON.stringify(value));
const textOf = (pieces) => pieces.map(({ text }) => text).join('');
const sideOf = (rows, side) => rows.flatMap((row) => (row[side] ? [textOf(row[side])] : [])).join('\n');

describe('sideBySide', () => {
  it('shows each source whole', () => {
    const documents = fc
      .dictionary(fc.constantFrom('a', 'b', 'c'), fc.jsonValue({ maxDepth: 2 }))
      .map(sourceOf);
    const property = fc.property(documents, documents, (from, to) => {
      const rows = sideBySide(from, to);
      expect(sideOf(rows, 'left')).toBe(indentJson(stringifyJson(from)));
      expect(sideOf(rows, 'right')).toBe(indentJson(stringifyJson(to)));
    });
    fc.assert(property, { seed: 7 });
  });

  it('does not count the comma before a new field as a change', () => {
    const changed = sideBySide(sourceOf({ a: 1 }), sourceOf({ a: 1, b: 2 })).filter((row) => row.isChanged);
    expect([sideOf(changed, 'left'), sideOf(changed, 'right')]).toEqual(['', '  "b" : 2']);
  });

  it('shows a delete as the loss of every line', () => {
    const rows = sideBySide(sourceOf({ a: 1 }), undefined);
    expect(rows.map(({ isChanged, right }) => isChanged && !right)).toEqual([true, true, true]);
  });
});
