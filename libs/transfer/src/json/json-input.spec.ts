import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { isAnnalError } from '#errors';
import { read } from '../testing/reading';

const DOCUMENTS = [
  '{"sku":9007199254740993,"price":1.10,"note":"a \\"}{\\" \\\\"}',
  '{"sku":"é-2","parts":[{"n":{}}]}',
];
const NDJSON = `${DOCUMENTS.join('\n')}\n`;

it.each([
  ['NDJSON', NDJSON],
  ['a byte-order mark', `\ufeff${NDJSON}`],
  ['UTF-16', Buffer.from(`\ufeff${NDJSON}`, 'utf16le')],
  ['CRLF and blank lines', `\r\n${DOCUMENTS.join('\r\n  \r\n')}`],
  ['old Mac line ends', DOCUMENTS.join('\r')],
  ['objects over several lines', NDJSON.replaceAll(',"', ',\n  "')],
  ['an array', `[\n${DOCUMENTS.join(',\n')}\n]`],
  ['a code fence and a comment', `\`\`\`json\n// {stock}\n${NDJSON}\`\`\`\n`],
  ['gzip', gzipSync(NDJSON)],
  ['joined gzip files', Buffer.concat(DOCUMENTS.map((line) => gzipSync(`\ufeff${line}\n`)))],
])('reads %s with every digit, in pieces of any size', async (_, content) => {
  for (const pieceBytes of [1, 7, 4096]) {
    expect((await read(content, { pieceBytes, piped: true })).bodies).toEqual(DOCUMENTS);
  }
});

it('takes ids from a field, from _id and from the lines of an export', async () => {
  const byField = await read(NDJSON, { idField: 'sku' });
  expect(byField.actions).toEqual(['index {"_id":"9007199254740993"}', 'index {"_id":"é-2"}']);
  expect((await read('{"a":{"b":7}}', { idField: 'a.b' })).actions).toEqual(['index {"_id":"7"}']);

  const { actions, bodies } = await read(`{"_id":"a","n":1.0}
    {"_index":"old","_id":"b","_routing":"r","_op":"update","_source":{"_op":1e3}}
    {"_id":"b","_routing":"r","_op":"delete"}`);
  expect(actions).toEqual([
    'index {"_id":"a"}',
    'index {"_id":"b","routing":"r"}',
    'delete {"_id":"b","routing":"r"}',
  ]);
  expect(bodies).toEqual(['{"n":1.0}', '{"_op":1e3}', undefined]);
});

it('drops no field of a document that merely has a _source', async () => {
  expect((await read('{"_source":{"a":1},"b":2}')).bodies).toEqual(['{"_source":{"a":1},"b":2}']);
});

describe('a bulk file', () => {
  const BULK =
    '{"create":{"_index":"old","_id":"1"}}\n{"n":1}\n{"delete":{"_id":"1"}}\n{"update":{"_id":"2"}}\n{"doc":{}}';

  it('keeps its actions, and goes to the index that was asked for', async () => {
    expect(await read(BULK)).toEqual({
      actions: ['create {"_id":"1"}', 'delete {"_id":"1"}', 'update {"_id":"2"}'],
      bodies: ['{"n":1}', undefined, '{"doc":{}}'],
      lines: [1, 3, 4],
      notices: expect.stringContaining('name the index [old]'),
    });
    expect((await read(BULK, { index: undefined })).actions[0]).toBe('create {"_index":"old","_id":"1"}');
  });

  it('is not mistaken for documents that have a field named index', async () => {
    expect((await read('{"index":{"page":1}}')).bodies).toEqual(['{"index":{"page":1}}']);
    expect((await read('{"index":{}}', { format: 'json' })).bodies).toEqual(['{"index":{}}']);
  });
});

it.each([
  ['{"a":1}\n{"a":2\n{"a":3}\n', "line 2: Expected ',' or '}'"],
  ['{"a":1}\n{"a":"open\n{"a":3}\n', 'line 2: Expected a closing quote'],
  ['{"a":1}\n{\n"a":\nNaN}', 'line 4: Expected a value'],
  ['{"a":1}\n\n{"a":', 'line 3: the input ends inside this record'],
  ['[{"a":1},\n', 'the array that opens on line 1 never closes'],
  ['{"a":1}\n42', 'line 2: a document must be a JSON object'],
  ['{"index":{}}\n', 'line 1: no document follows'],
  ['{"index":{"_id":1}}\n{"index":{"_id":2}}\n{}', 'line 1: another action follows'],
  ['{"delete":{"_index":"a"}}\n{"delete":{"_index":"b"}}', 'line 2: the actions name both [a] and [b]'],
  [Buffer.from('{"a":1}\n{"a":"\xe9"}', 'latin1'), 'line 2 is not valid UTF-8'],
  [gzipSync(NDJSON).subarray(0, -9), 'gzip data is damaged or cut short'],
  ['PK\x03\x04', 'a ZIP archive or an Excel workbook'],
])('refuses bad input, case %#, with its place and cause', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

it('refuses a record without its id', async () => {
  await expect(read('{"k":1}\n{"k":null}', { idField: 'k' })).rejects.toThrow(
    'line 2: the record has no value for [k]',
  );
});

it('refuses an option that only CSV has', async () => {
  await expect(read(NDJSON, { dateOrder: 'dmy' })).rejects.toThrow('--date-order is for CSV');
});

it('reads or refuses any jumble, and never crashes', async () => {
  const piece = fc.constantFrom(...'{}[]",;:\n\r\t\\/ 1a\0é', '"index"', '"_id"', '1,5', '1/2/2024');
  const survives = (pieces) =>
    read(pieces.join('')).then(
      () => true,
      (error) => isAnnalError(error),
    );
  await fc.assert(fc.asyncProperty(fc.array(piece, { maxLength: 30, size: 'max' }), survives), {
    seed: 7,
    numRuns: 300,
  });
});
