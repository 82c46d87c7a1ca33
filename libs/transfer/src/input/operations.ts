import { type FileHandle, mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { illegalArgument } from '#errors';
import { type CsvOptions, csvOperations } from '../csv/csv-operations';
import { type JsonOptions, jsonOperations } from '../json/json-operations';
import { jsonRecords } from '../json/json-records';
import type { Notify, Operation } from '../operation';
import type { Input } from './input';
import { textOf } from './input-text';
import { lookAhead } from './look-ahead';
import { unpacked } from './unpacking';

export interface ReadingOptions extends CsvOptions, JsonOptions {
  /** Default: told from the name and the first characters. */
  format?: 'json' | 'bulk' | 'csv';
}

export interface ReadingListener {
  onNotice: Notify;
  /** Bytes of the input, as it is stored, that have been read for writing. */
  onBytesRead(bytes: number): void;
}

/** Bytes in which the first character of data is looked for. */
const SNIFF_BYTES = 64 * 1024;

/** The start of the data, past marks, comments and code fences. Dropping zeros makes any encoding readable. */
function dataStartOf(head: Buffer[]): string {
  const text = Buffer.concat(head).toString('latin1', 0, SNIFF_BYTES).replaceAll('\0', '');
  return text.replace(/^[\xef\xbb\xbf\xfe\xff]*(?:\s|(?:\/\/|```)[^\r\n]*)*/, '');
}

function isCsv(name: string, start: string): boolean {
  if (/^(\{|\[\s*([{[\]]|$))/.test(start)) return false;
  return !/\.(json|ndjson|jsonl)(\.gz)?$/i.test(name);
}

function refuseCsvOptions({ delimiter, headerLine, decimal, dateOrder, text }: CsvOptions): void {
  const flags = { delimiter, 'header-line': headerLine, decimal, 'date-order': dateOrder, text };
  const given = Object.entries(flags).find(([, value]) => value !== undefined);
  if (!given) return;
  throw illegalArgument(
    `--${given[0]} is for CSV, and this input is JSON; leave it out, or add --format csv`,
  );
}

/** Keeps piped bytes in a file that has no name, so that nothing stays behind however the process ends. */
async function spool(bytes: AsyncIterable<Buffer>): Promise<FileHandle> {
  const directory = await mkdtemp(join(tmpdir(), 'annal-import-'));
  const file = await open(join(directory, 'input'), 'w+');
  await rm(directory, { recursive: true });
  try {
    for await (const chunk of bytes) await file.appendFile(chunk);
    return file;
  } catch (error) {
    await file.close();
    throw error;
  }
}

async function* reread(file: FileHandle): AsyncIterable<Buffer> {
  for (let position = 0; ;) {
    const { buffer, bytesRead } = await file.read({ position });
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

async function* counted(chunks: AsyncIterable<Buffer>, listener: ReadingListener): AsyncIterable<Buffer> {
  let bytes = 0;
  for await (const chunk of chunks) {
    listener.onBytesRead((bytes += chunk.length));
    yield chunk;
  }
}

/** The records of an input in any format, in order. */
export async function* operationsOf(
  input: Input,
  options: ReadingOptions,
  listener: ReadingListener,
): AsyncIterable<Operation> {
  const { head, all } = await lookAhead(
    unpacked(counted(input.read(), listener)),
    (seen) => dataStartOf(seen).length > 2 || Buffer.concat(seen).length >= SNIFF_BYTES,
  );
  if (options.format ? options.format !== 'csv' : !isCsv(input.name, dataStartOf(head))) {
    refuseCsvOptions(options);
    return yield* jsonOperations(jsonRecords(textOf(all, options.encoding)), options, listener.onNotice);
  }
  if (input.size !== undefined) {
    return yield* csvOperations(
      { survey: () => unpacked(input.read()), bytes: all },
      options,
      listener.onNotice,
    );
  }
  const file = await spool(all);
  try {
    yield* csvOperations({ survey: () => reread(file), bytes: reread(file) }, options, listener.onNotice);
  } finally {
    await file.close();
  }
}
