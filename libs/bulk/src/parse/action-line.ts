import { illegalArgument, unsupported } from '#errors';
import {
  isJsonObject,
  type JsonValue,
  type Long,
  MAX_JSON_DEPTH,
  parseSource,
  stringifyJson,
  toLong,
} from '#json';
import { suggest } from '#notation';
import { parseSourceFilter } from '#source';
import { type Action, ACTIONS, type Instructions, VERSION_TYPES } from './to-operation';

const HAS_NUMBER = /:\s*-?\d/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*)/g;

/** The line of nearly every write, which this reads several times faster than a parser. */
const PLAIN_LINE = /^\{"(index|create|update|delete)":\{(?:"_index":"([\w.-]+)",)?"_id":("[\w.:-]+")\}\}$/;
/** V8 copies a shorter part of a string. A longer one points into the whole body, and would keep that alive. */
const MIN_SLICED_LENGTH = 13;

type ActionLine = Instructions & { action: Action };
type Reader = (line: ActionLine, value: JsonValue, name: string) => unknown;

const READERS = new Map<string, Reader>([
  ['_index', (line, value, name) => (line.index = textOf(value, name))],
  ['_id', (line, value, name) => (line.id = textOf(value, name))],
  ['routing', (line, value, name) => (line.routing = textOf(value, name))],
  ['version', (line, value, name) => (line.version = longOf(value, name))],
  ['version_type', (line, value, name) => (line.version_type = choiceOf(value, name, VERSION_TYPES))],
  ['if_seq_no', (line, value, name) => (line.if_seq_no = longOf(value, name))],
  ['if_primary_term', (line, value, name) => (line.if_primary_term = longOf(value, name))],
  ['retry_on_conflict', (line, value, name) => (line.retry_on_conflict = Number(longOf(value, name)))],
  ['pipeline', (line, value, name) => (line.pipeline = textOf(value, name))],
  ['require_alias', (line, value, name) => (line.require_alias = flagOf(value, name))],
  ['_source', (line, value) => (line.sourceFilter = parseSourceFilter(value))],
  ['op_type', readOpType],
  ['dynamic_templates', readDynamicTemplates],
]);

/** Reads a line such as `{"index": {"_id": "1"}}`, over what the request says for all its lines. */
export function parseActionLine(text: string, defaults: Instructions): ActionLine {
  const plain = PLAIN_LINE.exec(text);
  if (!plain) return parseAnyLine(text, defaults);
  const [, action, index = defaults.index, quotedId] = plain;
  const id =
    quotedId.length - 2 < MIN_SLICED_LENGTH ? quotedId.slice(1, -1) : (JSON.parse(quotedId) as string);
  return lineOf(
    ACTIONS.find((known) => known === action)!,
    index,
    id,
    defaults,
  );
}

function lineOf(
  action: Action,
  index: string | undefined,
  id: string | undefined,
  defaults: Instructions,
): ActionLine {
  const { routing, pipeline, require_alias, sourceFilter, newId } = defaults;
  return { action, index, id, routing, pipeline, require_alias, sourceFilter, newId };
}

function parseAnyLine(text: string, defaults: Instructions): ActionLine {
  const parsed = parseWithNumbersAsText(text);
  const names = isJsonObject(parsed) ? Object.keys(parsed) : [];
  const action = names[0] as Action;
  const fields = names.length === 1 && isJsonObject(parsed) ? parsed[action] : undefined;
  if (!ACTIONS.includes(action) || !isJsonObject(fields)) {
    throw illegalArgument(
      `expected one of [${ACTIONS.join(', ')}] with an object, such as {"index": {"_id": "1"}}, ` +
        `but found [${names.join(', ')}]`,
    );
  }
  const line = lineOf(action, defaults.index, undefined, defaults);
  for (const name of Object.keys(fields)) {
    const read = READERS.get(name);
    if (!read) throw illegalArgument(`unknown parameter [${name}]${suggest(name, READERS.keys())}`);
    if (fields[name] !== null) read(line, fields[name], name);
  }
  return line;
}

/** The built-in parser is the fastest, and its strings do not keep the whole body alive, but it rounds numbers. */
function parseWithNumbersAsText(text: string): JsonValue {
  // Nor has it a limit on depth, which a line of this length could pass.
  if (text.length > 2 * MAX_JSON_DEPTH) parseSource(text);
  try {
    if (!HAS_NUMBER.test(text)) return JSON.parse(text);
    return JSON.parse(text.replace(STRING_OR_NUMBER, (token, number) => (number ? `"${number}"` : token)));
  } catch {
    // This throws the same refusal in our own words.
    parseSource(text);
    return null;
  }
}

function readOpType(line: ActionLine, value: JsonValue, name: string): void {
  const type = choiceOf(value, name, ['index', 'create'] as const);
  if (line.action === 'index') line.action = type;
}

/** Elasticsearch's shippers send an empty one. */
function readDynamicTemplates(_line: ActionLine, value: JsonValue): void {
  if (!isJsonObject(value) || Object.keys(value).length > 0)
    throw unsupported('[dynamic_templates] in a bulk');
}

function textOf(value: JsonValue, name: string): string {
  if (typeof value === 'object') throw illegalArgument(`[${name}] must be text, not ${stringifyJson(value)}`);
  return String(value);
}

export function longOf(value: JsonValue, name: string): Long {
  const text = textOf(value, name);
  if (/^-?\d{1,19}$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text))
    return toLong(BigInt(text));
  throw illegalArgument(`[${name}] must be a whole number of at most 64 bits, not [${text}]`);
}

function flagOf(value: JsonValue, name: string): boolean {
  return choiceOf(value, name, ['true', 'false']) === 'true';
}

export function choiceOf<Word extends string>(value: JsonValue, name: string, words: readonly Word[]): Word {
  const text = textOf(value, name);
  if (words.includes(text as Word)) return text as Word;
  throw illegalArgument(`[${name}] must be one of [${words.join(', ')}], not [${text}]`);
}
