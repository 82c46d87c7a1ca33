import { type Command, InvalidArgumentError, type Option } from 'commander';
import type { ExportFlags } from '../transfer/run-export';
import type { ImportFlags } from '../transfer/run-import';
import { command, commaList, flag, wholeNumber } from './flags';

/** Documents in a page of an export, at most: the server's default limit on a scroll's size. */
const MAX_PAGE_SIZE = 10_000;

export const serverFlags = (): Option[] => [
  flag('--url <url>', 'the server').default('http://127.0.0.1:9200'),
  flag('--api-key <key>', 'the API key; in ANNAL_API_KEY, other users cannot see it'),
  flag('--ca <file>', "the authority that signed the server's certificate"),
];

function delimiter(text: string): string {
  if (text === 'tab' || text === '\\t') return '\t';
  if (text.length === 1 && !'"\r\n'.includes(text)) return text;
  throw new InvalidArgumentError('It must be one character, or "tab".');
}

const csvFlags = (): Option[] => [
  flag('--delimiter <character>', 'CSV: what parts the cells').argParser(delimiter),
  flag('--header-line <line>', 'CSV: where the column names are').argParser(wholeNumber(1, Infinity)),
  flag('--decimal <mark>', 'CSV: the decimal mark').choices(['point', 'comma']),
  flag('--date-order <order>', 'CSV: how to read 01/02/2024').choices(['dmy', 'mdy']),
  flag('--text <columns>', 'CSV: columns to keep exactly as written').argParser(commaList),
];

export function importCommand(): Command {
  const description = 'load NDJSON, bulk, JSON or CSV, also gzipped; records with one id become its versions';
  return command('import', description, 'annal import tickets.csv --index tickets --id-field number', [
    flag('--index <index>', 'where the records go; a bulk file may name its own'),
    flag('--id-field <field>', "the field that holds a record's id (default: _id, else a new one)"),
    ...serverFlags(),
    flag('--actor <name>', 'who is recorded as the writer, where there are no API keys'),
    flag('--reason <text>', 'what is recorded as the reason'),
    flag('--skip <records>', 'resume after this many records').argParser(wholeNumber(0, Infinity)),
    flag('--format <format>', 'where the content does not tell').choices(['json', 'bulk', 'csv']),
    flag('--encoding <name>', 'a code page such as windows-1251'),
    ...csvFlags(),
  ])
    .argument('<file>', 'the input, or - for standard input')
    .action(async (file: string, flags: ImportFlags) => {
      const { runImport } = await import('../transfer/run-import.js');
      process.exit(await runImport(file, flags));
    });
}

export function exportCommand(): Command {
  const description = 'write an index to standard output, as NDJSON that import reads back';
  return command('export', description, 'annal export --index tickets --history > tickets.ndjson', [
    flag('--index <index>', 'an index, alias or pattern').makeOptionMandatory(),
    flag('--history', 'every version and delete, in order'),
    flag('--as-of <time>', 'as it stood at a date, epoch milliseconds or date math'),
    ...serverFlags(),
    flag('--page-size <documents>', 'how many to fetch at a time')
      .argParser(wholeNumber(1, MAX_PAGE_SIZE))
      .default(1000),
  ]).action(async (flags: ExportFlags) => (await import('../transfer/run-export.js')).runExport(flags));
}
