import { illegalArgument } from '#errors';
import {
  formatByteSize,
  formatDuration,
  matchesWildcard,
  parseByteSize,
  parseDuration,
  suggest,
} from '#notation';
import { Choice, Flag, List, Reply, type RestRequest } from '../http';
import { MetadataReadParameters } from '../indices/index-finder';

/** The parameters of every table. */
export class CatParameters extends MetadataReadParameters {
  @Flag() v?: boolean;
  @Flag() help?: boolean;
  @List() h?: string[];
  @List() s?: string[];
  @Choice(['b', 'k', 'kb', 'm', 'mb', 'g', 'gb', 't', 'tb', 'p', 'pb']) bytes?: string;
  @Choice(['nanos', 'micros', 'ms', 's', 'm', 'h', 'd']) time?: string;
}

/** Undefined is an empty cell. */
export type Cell = string | number | boolean | undefined;

export interface Column<Row> {
  name: string;
  aliases: string[];
  description: string;
  value(row: Row): Cell;
  /** A `time` is in milliseconds. All three are set flush right. Default: text. */
  kind?: 'count' | 'bytes' | 'time';
  /** Whether it is shown only when `h` asks for it. */
  optional?: boolean;
}

/** `names` is the column's name and then its aliases, with commas between. */
export function column<Row>(
  names: string,
  description: string,
  value: (row: Row) => Cell,
  kind?: Column<Row>['kind'],
): Column<Row> {
  const [name, ...aliases] = names.split(',');
  return { name, aliases, description, value, kind };
}

export function optional<Row>(columns: Column<Row>[]): Column<Row>[] {
  return columns.map((plain) => ({ ...plain, optional: true }));
}

/** `HH:MM:SS` in UTC, from epoch milliseconds. */
export function timeOfDay(millis: number): string {
  return new Date(millis).toISOString().slice(11, 19);
}

/** Answers a `_cat` request, as text or in the `format` that it asks for. `load` is not called for `help`. */
export async function answerTable<Row>(
  { query, common, headers }: RestRequest<CatParameters>,
  columns: Column<Row>[],
  load: () => Promise<Row[]> | Row[],
): Promise<Reply> {
  if (query.help) return Reply.content(helpOn(columns));
  const order = orderOf(columns, query.s ?? []);
  const shown = shownOf(columns, query.h);
  const rows = [...(await load())].sort(order);
  const cells = rows.map((row) => shown.map(({ value, kind }) => textOf(value(row), kind, query)));
  const format = common.format ?? /^application\/(?:.*\+)?(json|yaml)\b/.exec(headers.accept ?? '')?.[1];
  if (format === 'json' || format === 'yaml') {
    return new Reply(
      200,
      cells.map((line) => new Map(shown.map(({ name }, at) => [name, line[at] ?? null]))),
    );
  }
  const lines = query.v ? [shown.map(({ name }) => name), ...cells] : cells;
  return Reply.content(
    align(
      lines,
      shown.map(({ kind }) => kind !== undefined),
    ),
  );
}

function helpOn<Row>(columns: Column<Row>[]): string {
  const lines = columns.map(({ name, aliases, description }) => [
    name,
    '|',
    aliases.join(),
    '|',
    description,
  ]);
  return align(lines, []);
}

function named<Row>(columns: Column<Row>[], name: string): Column<Row> | undefined {
  return (
    columns.find((candidate) => candidate.name === name) ??
    columns.find(({ aliases }) => aliases.includes(name))
  );
}

/** A column is headed as it was asked for. As in OpenSearch, a name that no column has is passed over. */
function shownOf<Row>(columns: Column<Row>[], asked: string[] | undefined): Column<Row>[] {
  if (!asked) return columns.filter((candidate) => !candidate.optional);
  const picked = asked.flatMap((pattern) => {
    const exact = named(columns, pattern);
    if (exact) return [{ ...exact, name: pattern }];
    return columns.filter(({ name, aliases }) =>
      [name, ...aliases].some((any) => matchesWildcard(pattern, any)),
    );
  });
  return [...new Map(picked.map((shown) => [shown.name, shown])).values()];
}

function orderOf<Row>(columns: Column<Row>[], keys: string[]): (a: Row, b: Row) => number {
  const criteria = keys.map((key) => {
    const name = key.replace(/:(asc|desc)$/, '');
    const found = named(columns, name);
    if (found) return { value: found.value, direction: key.endsWith(':desc') ? -1 : 1 };
    const hint = suggest(
      name,
      columns.map((candidate) => candidate.name),
    );
    throw illegalArgument(`there is no column [${name}] to sort by${hint}; the [help] parameter lists them`);
  });
  return (a, b) =>
    criteria.reduce(
      (order, { value, direction }) => order || compareCells(value(a), value(b)) * direction,
      0,
    );
}

function compareCells(a: Cell, b: Cell): number {
  if (a === b) return 0;
  if (a === undefined || b === undefined) return a === undefined ? -1 : 1;
  return a < b ? -1 : 1;
}

function textOf(cell: Cell, kind: Column<never>['kind'], { bytes, time }: CatParameters): string | undefined {
  if (typeof cell !== 'number') return cell?.toString();
  if (kind === 'bytes')
    return bytes ? String(Math.floor(cell / parseByteSize(`1${bytes}`, 'bytes'))) : formatByteSize(cell);
  if (kind === 'time')
    return time ? String(Math.floor(cell / parseDuration(`1${time}`, 'time'))) : formatDuration(cell);
  return String(cell);
}

function align(lines: (string | undefined)[][], isFlushRight: boolean[]): string {
  const widths = (lines[0] ?? []).map((_, at) =>
    lines.reduce((width, line) => Math.max(width, line[at]?.length ?? 0), 0),
  );
  const pad = (cell: string | undefined = '', at: number): string => {
    if (isFlushRight[at]) return cell.padStart(widths[at]);
    return at === widths.length - 1 ? cell : cell.padEnd(widths[at]);
  };
  return lines.map((line) => `${line.map(pad).join(' ')}\n`).join('');
}
