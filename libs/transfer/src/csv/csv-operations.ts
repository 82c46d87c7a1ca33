import { looksWestern } from '#encoding';
import { isAnnalError } from '#errors';
import type { SourceObject } from '#json';
import { textOf } from '../input/input-text';
import { badInput, type Notify, type Operation } from '../operation';
import { ColumnSurvey } from './column-survey';
import { type ColumnType, ColumnTyping, type TypingOptions } from './column-types';
import { type Layout, layoutOf, type LayoutOptions } from './layout';
import type { Row } from './rows';
import { columnNames, dataRows } from './table';

export interface CsvOptions extends LayoutOptions, TypingOptions {
  /** Default: what the bytes prove, else UTF-8, else for CSV Windows-1252 if the text looks Western. */
  encoding?: string;
  idField?: string;
}

/** A table is read twice: its types come from all its rows, and a fault is found before anything is written. */
export interface CsvSource {
  survey(): AsyncIterable<Buffer>;
  bytes: AsyncIterable<Buffer>;
}

interface Plan {
  encoding?: string;
  layout: Layout;
  columns: { name: string; key: string; type: ColumnType }[];
  /** The place of the ids, or -1. */
  idColumn: number;
  notices: string[];
}

/** Columns that say where a row goes, and cannot be fields. */
const ADDRESS_COLUMNS = ['_id', '_routing'];
const WESTERN = 'windows-1252';

function placeOf(name: string, names: string[], header: Row): number {
  const place = names.includes(name)
    ? names.indexOf(name)
    : names.findIndex((other) => other.toLowerCase() === name.toLowerCase());
  if (place < 0) throw badInput(header.line, `there is no column [${name}] among ${names.join(', ')}`);
  return place;
}

/** Units, or the lower half of a header, show as the only text in columns of numbers and dates. */
function refuseSecondHeader(surveys: ColumnSurvey[], line: number): void {
  const spoiled = surveys.filter(
    ({ texts, values, firstText }) =>
      texts === 1 && values > 1 && firstText?.line === line && !/^\d/.test(firstText.text),
  );
  const valued = surveys.filter(({ values }) => values > 0);
  if (spoiled.length === 0 || valued.length < 2 || valued.some(({ firstValue }) => firstValue?.line === line))
    return;
  throw badInput(
    line,
    `this looks like a second header or a row of units; remove it, or say with --header-line where the column names are`,
  );
}

async function planIn(
  encoding: string | undefined,
  source: CsvSource,
  options: CsvOptions,
): Promise<Plan | undefined> {
  const notices: string[] = [];
  const notify: Notify = (notice) => notices.push(notice);
  const layout = await layoutOf(textOf(source.survey(), encoding), options, notify);
  if (!layout) return undefined;
  const names = columnNames(layout.header);
  const text = options.text?.map((name) => names[placeOf(name, names, layout.header)]) ?? [];
  const idColumn =
    options.idField === undefined ? names.indexOf('_id') : placeOf(options.idField, names, layout.header);

  const surveys = names.map((name) => new ColumnSurvey(name));
  let firstLine = 0;
  for await (const { line, cells } of dataRows(textOf(source.survey(), encoding), layout, notify)) {
    firstLine ||= line;
    if (idColumn >= 0 && !cells[idColumn])
      throw badInput(line, `the row has no value for [${names[idColumn]}]`);
    surveys.forEach((survey, at) => survey.add(cells[at] ?? '', line));
  }
  if (options.headerLine === undefined) refuseSecondHeader(surveys, firstLine);

  const typing = new ColumnTyping(
    surveys,
    layout.delimiter,
    { ...options, text: [...text, ...ADDRESS_COLUMNS] },
    notify,
  );
  const columns = surveys.map((survey) => ({
    name: survey.name,
    key: JSON.stringify(survey.name),
    type: typing.typeOf(survey),
  }));
  const used = columns.filter((_, at) => surveys[at].values + surveys[at].texts > 0);
  if (used.length > 0)
    notify(`columns: ${used.map(({ name, type }) => `${name} (${type.description})`).join(', ')}`);
  return { encoding, layout, columns, idColumn, notices };
}

async function planOf(source: CsvSource, options: CsvOptions): Promise<Plan | undefined> {
  try {
    return await planIn(options.encoding, source, options);
  } catch (error) {
    const mayBeCodePage = isAnnalError(error, 'parse_exception') && options.encoding === undefined;
    if (!mayBeCodePage || !(await looksWestern(source.survey()))) throw error;
    const plan = await planIn(WESTERN, source, options);
    plan?.notices.unshift(`the text is not UTF-8, and is read as ${WESTERN}; see --encoding`);
    return plan;
  }
}

function operationOf({ line, cells }: Row, { columns, idColumn }: Plan): Operation {
  const metadata: SourceObject = new Map(idColumn < 0 ? [] : [['_id', cells[idColumn]]]);
  const members: string[] = [];
  columns.forEach(({ name, key, type }, at) => {
    if (!cells[at]) return;
    if (name === '_routing') metadata.set('routing', cells[at]);
    const json = ADDRESS_COLUMNS.includes(name) ? undefined : type.convert(cells[at]);
    if (json !== undefined) members.push(`${key}:${json}`);
  });
  return { line, action: 'index', metadata, body: `{${members.join(',')}}` };
}

/** A document for each row of a table. An empty cell gives no field. */
export async function* csvOperations(
  source: CsvSource,
  options: CsvOptions,
  notify: Notify,
): AsyncIterable<Operation> {
  const plan = await planOf(source, options);
  if (!plan) return;
  for (const notice of plan.notices) notify(notice);
  for await (const row of dataRows(textOf(source.bytes, plan.encoding), plan.layout))
    yield operationOf(row, plan);
}
