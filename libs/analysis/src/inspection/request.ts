import { AnnalError, invalidRequest } from '#errors';
import { isJsonObject, type JsonObject, type JsonValue } from '#json';
import type { ChainRecipe, PartReference } from '../catalog';

/** The body of `_analyze`. */
export interface AnalyzeRequest {
  texts: string[];
  analyzer?: string;
  normalizer?: string;
  field?: string;
  /** Present if the request puts together a chain of its own. */
  recipe?: ChainRecipe;
  explain: boolean;
  /** In lower case. Empty means all. */
  attributes: string[];
}

/** In UTF-16 units. The tokens are all made before they are counted, so this is what bounds the memory. */
const MAX_TEXT_LENGTH = 1_000_000;

export function readAnalyzeRequest(body: JsonObject): AnalyzeRequest {
  const { text, analyzer, normalizer, field, tokenizer, filter, char_filter, explain, attributes, ...rest } =
    body;
  const [unknown] = Object.keys(rest);
  if (unknown !== undefined) throw malformed(`has no option [${unknown}]`);
  const recipe = {
    charFilters: listOf(char_filter).map((part) => referenceOf(part, 'char_filter')),
    tokenizer: tokenizer == null ? undefined : referenceOf(tokenizer, 'tokenizer'),
    filters: listOf(filter).map((part) => referenceOf(part, 'filter')),
  };
  const hasRecipe = recipe.tokenizer !== undefined || recipe.charFilters.length + recipe.filters.length > 0;
  const request = {
    texts: listOf(text).map((item) => textOf(item, 'text')),
    analyzer: nameOf(analyzer, 'analyzer'),
    normalizer: nameOf(normalizer, 'normalizer'),
    field: nameOf(field, 'field'),
    recipe: hasRecipe ? recipe : undefined,
    explain: flagOf(explain, 'explain'),
    attributes: listOf(attributes).map((item) => textOf(item, 'attributes').toLowerCase()),
  };
  validate(request);
  return request;
}

function validate({ texts, analyzer, normalizer, field, recipe }: AnalyzeRequest): void {
  if (texts.length === 0) throw invalidRequest('[text] is missing');
  if (texts.reduce((sum, text) => sum + text.length, 0) > MAX_TEXT_LENGTH) {
    throw invalidRequest(`[text] may have at most ${MAX_TEXT_LENGTH} characters`);
  }
  if (analyzer !== undefined && normalizer !== undefined)
    throw invalidRequest('give [analyzer] or [normalizer], not both');
  if (recipe && (analyzer ?? normalizer ?? field) !== undefined) {
    throw invalidRequest(
      '[tokenizer], [filter] and [char_filter] cannot go with [analyzer], [normalizer] or [field]',
    );
  }
}

function referenceOf(value: JsonValue, key: string): PartReference {
  if (!isJsonObject(value)) return textOf(value, key);
  const options = Object.entries(value).filter(([, option]) => option !== null);
  return new Map(
    options.map(([name, option]) => [
      name,
      Array.isArray(option) ? option.map((item) => textOf(item, name)) : textOf(option, name),
    ]),
  );
}

function listOf(value: JsonValue | undefined): JsonValue[] {
  if (value == null) return [];
  return Array.isArray(value) ? value : [value];
}

function nameOf(value: JsonValue | undefined, key: string): string | undefined {
  return value == null ? undefined : textOf(value, key);
}

function flagOf(value: JsonValue | undefined, key: string): boolean {
  const text = nameOf(value, key) ?? 'false';
  if (text !== 'true' && text !== 'false') throw malformed(`needs [${key}] to be true or false`);
  return text === 'true';
}

function textOf(value: JsonValue, key: string): string {
  if (typeof value === 'object') throw malformed(`needs a string in [${key}]`);
  return String(value);
}

function malformed(problem: string): AnnalError {
  return new AnnalError('x_content_parse_exception', `[_analyze] ${problem}`);
}
