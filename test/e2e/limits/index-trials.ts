import type { Annal } from '../../harness';
import { keyed, MB, nest, storing, times, type Trials } from './trial';

const MANY_SHINGLES = times(30, () => 'shingle');

const creating = (body) => (annal: Annal) => annal.put('/refused', body);
const analyzing = (body) => (annal: Annal) => annal.post('/notes/_analyze', body);
const attributing = (header) => (annal: Annal) =>
  annal.put('/notes/_doc/refused', {}, { [header]: 'x'.repeat(4097) });
const withAnalysis = (analysis) => creating({ settings: { analysis } });

/** A text so short would be analysed only at the flush, too late to refuse it, but for its analyzer. */
async function storeUnderManyShingles(annal: Annal) {
  const analyzer = { default: { tokenizer: 'standard', filter: MANY_SHINGLES } };
  await annal.put('/shingled', { settings: { analysis: { analyzer } } });
  return annal.put('/shingled/_doc/1', { text: 'a b c' });
}

async function highlightLongText(annal: Annal) {
  await annal.put('/long/_doc/1', { text: 'somewhat '.repeat(120_000) });
  return annal.post('/long/_search', {
    query: { match: { text: 'somewhat' } },
    highlight: { fields: { text: {} } },
  });
}

/** The limits on writes, indices and analysis. */
export const INDEX_TRIALS: Trials = {
  'A document': [['max_payload', storing({ text: 'x'.repeat(8 * MB) })]],
  'An id or a routing value': [
    ['512', (annal) => annal.put(`/notes/_doc/${'x'.repeat(513)}`, {})],
    ['512', (annal) => annal.put(`/notes/_doc/refused?routing=${'x'.repeat(513)}`, {})],
  ],
  'An actor or a reason': [
    ['4096', attributing('x-annal-actor')],
    ['4096', attributing('x-annal-reason')],
  ],
  'A term': [['32766', storing({ tag: 'x'.repeat(32_767) })]],
  'A name': [['255', (annal) => annal.put(`/${'x'.repeat(256)}`)]],
  Shards: [['1024', creating({ settings: { number_of_shards: 1025 } })]],
  'Fields, objects and aliases': [['[1000]', storing(keyed(1001, () => 1))]],
  'Mapping depth': [['[20]', storing(nest(25, (a) => ({ a }), 1))]],
  'Nested fields': [['[50]', creating({ mappings: { properties: keyed(51, () => ({ type: 'nested' })) } })]],
  'Nested objects in a document': [['[10000]', storing({ parts: times(10_001, () => ({})) })]],
  "A field's name": [
    [
      'index.mapping.field_name_length.limit',
      creating({
        settings: { 'index.mapping.field_name_length.limit': 5 },
        mappings: { properties: { lengthy: { type: 'long' } } },
      }),
    ],
  ],
  'Spread of n-gram sizes': [
    [
      'index.max_ngram_diff',
      withAnalysis({ tokenizer: { wide: { type: 'ngram', min_gram: 1, max_gram: 3 } } }),
    ],
  ],
  'Spread of shingle sizes': [
    ['index.max_shingle_diff', withAnalysis({ filter: { wide: { type: 'shingle', max_shingle_size: 6 } } })],
  ],
  'Tokens of one `_analyze`': [
    ['index.analyze.max_token_count', analyzing({ text: 'a '.repeat(10_001) })],
    ['index.analyze.max_token_count', analyzing({ tokenizer: 'ngram', text: 'a'.repeat(10_000) })],
  ],
  'Text of one `_analyze`': [['1000000', analyzing({ analyzer: 'keyword', text: 'a'.repeat(1_000_001) })]],
  'Tokens of one value, unless its analyzer is plain `standard`': [
    ['limit of 1000000', storing({ grams: 'a'.repeat(7 * MB) })],
  ],
  "Characters that an analyzer's filters make of one value": [
    ['limit of 16000000', storeUnderManyShingles],
    ['limit of 16000000', analyzing({ tokenizer: 'standard', filter: MANY_SHINGLES, text: 'a b c' })],
  ],
  'Highlighted text of one field': [['index.highlight.max_analyzed_offset', highlightLongText]],
  "An analyzer's compiled pattern": [
    ['10000', withAnalysis({ tokenizer: { vast: { type: 'pattern', pattern: '[ab]{1000}'.repeat(11) } } })],
  ],
};
