import { RawNumber } from './source-value';

/** JSON text that `stringifyJson` copies as it is: how a stored source gets into a response unparsed. */
export class RawJson {
  constructor(readonly text: string) {}
}

/**
 * As `JSON.stringify`, and also writes a `bigint`, a Map, a `RawNumber` and a `RawJson`. A number that is not
 * finite becomes a string such as `"Infinity"`, as in OpenSearch.
 */
export function stringifyJson(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return JSON.stringify(value);
    case 'number':
      return Number.isFinite(value) ? String(value) : `"${value}"`;
    case 'boolean':
    case 'bigint':
      return String(value);
    case 'object':
      return value === null ? 'null' : stringifyObject(value);
    default:
      return 'null';
  }
}

function stringifyObject(value: object): string {
  if (Array.isArray(value)) return `[${value.map(stringifyJson).join(',')}]`;
  if (value instanceof RawJson || value instanceof RawNumber) return value.text;
  let members = '';
  for (const [key, item] of value instanceof Map ? (value as Map<string, unknown>) : Object.entries(value)) {
    if (item !== undefined) members += `${members && ','}${JSON.stringify(key)}:${stringifyJson(item)}`;
  }
  return `{${members}}`;
}

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\}|\[\]|[{}[\],:]/g;

/** Spreads compact JSON over indented lines, and leaves every token as it is. */
export function indentJson(compact: string): string {
  let depth = 0;
  const newline = (): string => `\n${'  '.repeat(depth)}`;
  return compact.replace(TOKEN, (token) => {
    if (token === '{' || token === '[') depth++;
    if (token === '}' || token === ']') depth--;
    if (token === '{' || token === '[' || token === ',') return token + newline();
    if (token === '}' || token === ']') return newline() + token;
    return token === ':' ? ' : ' : token;
  });
}
