import fc from 'fast-check';
import { parseQuery, shortlist } from '.';
import { contextOf, idsOf, searchOf } from './testing/sample-index';

// What is remembered of long postings must not change an answer.

const context = contextOf({ text: { type: 'text' } });
const word = fc.nat(999).map((n) => `w${Math.floor(200 * (n / 1000) ** 5)}`);
const texts = fc.sample(
  fc.array(word, { minLength: 1, maxLength: 40, size: 'max' }).map((words) => words.join(' ')),
  { seed: 8, numRuns: 3000, unbiased: true },
);
let search;

beforeAll(async () => {
  const versions = texts.map((text, id) => ({ id: String(id), source: { text } }));
  search = await searchOf(context, { versions }, { segmentSize: texts.length });
});

test('a common word’s best rows are found by block, also once the average length has moved', async () => {
  const [segment] = search.view.segments;
  const query = parseQuery({ match: { text: 'w0' } }, context);
  for (const stretch of [1, 1.02, 0.97, 3, 0.2]) {
    const statistics = {
      field: (_, { rowCount, tokenCount }) => ({ rowCount, tokenCount: tokenCount * stretch }),
      term: (_, __, count) => count,
    };
    const weight = await query.weight({ ...search, statistics });
    const best = async (within) => {
      const { rows, scores } = await weight.matches(segment, { scores: true, within });
      return Array.from(rows, (row, i) => [row, scores[i]])
        .sort((a, b) => b[1] - a[1])
        .slice(0, 10);
    };
    const listed = await shortlist(weight, search, { count: 10, countUpTo: 2048 });
    expect(await best(listed.rows.get(segment))).toEqual(await best(undefined));
  }
});

test('a phrase of a common word and a rare one is found where it stands', async () => {
  for (const phrase of ['w0 w150', 'w199 w0', 'w0 w90 w0', 'w0 w0 w120', 'w1 w180']) {
    const expected = [...texts.keys()].filter((id) => ` ${texts[id]} `.includes(` ${phrase} `)).map(String);
    expect(await idsOf({ match_phrase: { text: phrase } }, context, search)).toEqual(expected.sort());
  }
});
