import type { ChainParts } from '../chain';
import type { Definition } from '../definition';
import { edgeGramSizes, gramSizes } from '../grams';
import { upperCase } from '../letter-case';
import type { Limits } from '../limits';
import type { TokenFilter } from '../parts';
import { CHARACTER_CLASSES } from '../tokenizers/character-runs';
import { FLATTEN_GRAPH } from './flatten-graph';
import { ngramFilter } from './ngram';
import { fingerprint, keepTypes, keepWords, length, limit, stop, unique } from './selection';
import { shingle } from './shingle';
import { KEYWORD_REPEAT, keywordMarker, PORTER_STEM, snowball, stemmer, stemmerOverride } from './stemming';
import { synonym, synonymGraph } from './synonyms';
import {
  asciiFolding,
  elision,
  LOWERCASE,
  normalizing,
  patternCapture,
  patternReplace,
  rewriting,
  toAsciiDigits,
  truncate,
} from './term-filters';
import { WordDelimiter } from './word-delimiter';

export interface FilterContext extends Limits {
  /** The steps of the analyzer that stand before the filter. */
  before: ChainParts;
}

const WHITESPACE = new RegExp(`[${CHARACTER_CLASSES.get('whitespace')}]`);

export const FILTERS = new Map<string, (definition: Definition, context: FilterContext) => TokenFilter>([
  ['apostrophe', () => rewriting((term) => term.split(/['’]/, 1)[0])],
  ['asciifolding', asciiFolding],
  ['decimal_digit', () => normalizing(toAsciiDigits)],
  ['edge_ngram', (definition) => ngramFilter(definition, edgeGramSizes(definition))],
  ['elision', elision],
  ['fingerprint', fingerprint],
  ['flatten_graph', () => FLATTEN_GRAPH],
  ['keep', keepWords],
  ['keep_types', keepTypes],
  ['keyword_marker', keywordMarker],
  ['keyword_repeat', () => KEYWORD_REPEAT],
  ['length', length],
  ['limit', limit],
  ['lowercase', () => LOWERCASE],
  ['ngram', (definition, { maxNgramDiff }) => ngramFilter(definition, gramSizes(definition, maxNgramDiff))],
  ['pattern_capture', patternCapture],
  ['pattern_replace', patternReplace],
  ['porter_stem', () => PORTER_STEM],
  ['remove_duplicates', () => unique(true)],
  ['reverse', () => rewriting((term) => Array.from(term).reverse().join(''))],
  ['shingle', (definition, { maxShingleDiff }) => shingle(definition, maxShingleDiff)],
  ['snowball', snowball],
  ['stemmer', stemmer],
  ['stemmer_override', stemmerOverride],
  ['stop', stop],
  ['synonym', (definition, { before }) => synonym(definition, before)],
  ['synonym_graph', (definition, { before }) => synonymGraph(definition, before)],
  ['trim', () => normalizing(trim)],
  ['truncate', truncate],
  ['unique', (definition) => unique(definition.flag('only_on_same_position', false))],
  ['uppercase', () => normalizing(upperCase)],
  ['word_delimiter_graph', (definition) => new WordDelimiter(definition)],
]);

function trim(term: string): string {
  let start = 0;
  let end = term.length;
  while (start < end && WHITESPACE.test(term[start])) start++;
  while (start < end && WHITESPACE.test(term[end - 1])) end--;
  return term.slice(start, end);
}
