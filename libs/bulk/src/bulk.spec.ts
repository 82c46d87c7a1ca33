import fc from 'fast-check';
import { AnnalError } from '#errors';
import { parseBulk } from '.';
import { generateId } from './generate-id';

const parse = (text) => parseBulk(text, { index: 'ships' });
const summary = (text) =>
  parse(text).map(({ target, write, refusal }) => [
    target,
    write.action,
    write.id,
    refusal?.type ?? write.source,
  ]);

describe('parseBulk', () => {
  const lines = [
    { index: { _id: 'a' } },
    { name: 'Ada }', crew: [{ n: 1 }, { n: 2 }] },
    { delete: { _id: 'b', _index: 'boats' } },
    { update: { _id: 'c' } },
    { doc: { port: { name: 'Oban' } } },
  ];
  const compact = lines.map((line) => JSON.stringify(line));
  const meaning = (text) =>
    parse(text).map(({ target, write }) => ({
      target,
      ...write,
      source: write.source && JSON.parse(write.source),
    }));

  it.each([
    ['CRLF', `${compact.join('\r\n')}\r\n`],
    ['no final newline', compact.join('\n')],
    ['blank lines and indentation', `\n\n${compact.join(' \n\t\n  ')}\n\n`],
    ['pretty-printed objects', lines.map((line) => JSON.stringify(line, null, 2)).join('\n')],
  ])('reads %s as it reads a clean body', (_name, text) => {
    expect(meaning(text)).toEqual(meaning(`${compact.join('\n')}\n`));
  });

  it('keeps every digit of ids, versions and updates', () => {
    const [first, second] = parse(
      '{"index":{"_id":1.10,"version":9223372036854775807,"version_type":"external"}}\n{}\n' +
        '{"update":{"_id":"x:1"}}\n{"doc":{"2":1.0,"1":9007199254740993},"doc_as_upsert":true}\n',
    );
    expect(first.write).toMatchObject({ id: '1.10', precondition: { version: 9223372036854775807n } });
    const doc = '{"2":1.0,"1":9007199254740993}';
    expect(second.write).toMatchObject({ id: 'x:1', doc, upsert: doc });
  });

  it('keeps a broken or missing document from swallowing the next action', () => {
    const text = '{"index":{"_id":"a"}}\n{"cut":\n{"index":{"_id":"b"}}\n\n{"delete":{"_id":"c"}}\n';
    expect(summary(text)).toEqual([
      ['ships', 'index', 'a', '{"cut":'],
      ['ships', 'index', 'b', ''],
      ['ships', 'delete', 'c', undefined],
    ]);
  });

  it('lets a bad update, an empty id and a pipeline fail alone', () => {
    const text =
      '{"update":{"_id":"a"}}\n{"script":"x"}\n{"update":{"_id":"b"}}\n{"dok":{}}\n' +
      '{"index":{"_id":""}}\n{}\n{"create":{"_id":"d","pipeline":"p"}}\n{}\n{"index":{"_id":"e"}}\n{}\n';
    expect(summary(text).map((item) => item[3])).toEqual([
      'illegal_argument_exception',
      'x_content_parse_exception',
      'illegal_argument_exception',
      'illegal_argument_exception',
      '{}',
    ]);
  });

  it.each([
    ['{"doc":{},"upsert":{}}', expect.stringContaining('no pipeline [p]')],
    ['{"doc":{},"doc_as_upsert":true}', expect.stringContaining('no pipeline [p]')],
    ['{"doc":{}}', undefined],
  ])('refuses a pipeline only for an update that can insert: %s', (body, reason) => {
    const [{ refusal }] = parseBulk(`{"update":{"_id":"a"}}\n${body}`, { index: 'ships', pipeline: 'p' });
    expect(refusal?.message).toEqual(reason);
  });

  it.each([
    ['{"upsert":{}}\n{}', 'expected one of'],
    ['{"index":{"ruoting":"x"}}\n{}', 'did you mean [routing]'],
    ['{"index":{"_id":"a"}}', 'cut short'],
    ['{"delete":{}}', 'id is missing'],
    [`{"delete":{"_id":${'['.repeat(20_000)}${']'.repeat(20_000)}}}`, 'nested deeper'],
    ['{"index":{"_id":"\\ud800"}}\n{}', 'surrogate'],
    [`{"index":{"_id":"${'é'.repeat(257)}"}}\n{}`, 'too long'],
    ['{"index":{"_id":"a","version":9223372036854775808}}\n{}', '64 bits'],
    ['{"index":{"_id":"a","if_seq_no":1}}\n{}', 'go together'],
  ])('refuses the whole body for a bad action, and names its line: %#', (bad, problem) => {
    const attempt = () => parse(`{"delete":{"_id":"ok"}}\n\n${bad}\n`);
    expect(attempt).toThrow(problem);
    expect(attempt).toThrow('line [3]');
  });

  it('gets through a long bulk whose documents are not objects', () => {
    expect(parseBulk('{"index":{}}\nx\n'.repeat(50_000), { index: 'a' })).toHaveLength(50_000);
  });

  it('answers any mixture of fragments with operations or a refusal', () => {
    const fragments = [
      ...compact,
      '{',
      '}',
      '"',
      '\\',
      '\n',
      '\n',
      '\r\n',
      ' ',
      '[]',
      'null',
      '{"index":',
      '1e',
      '\0',
    ];
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...fragments), { maxLength: 14 }), (parts) => {
        let result;
        try {
          result = parse(parts.join('')).length > 0;
        } catch (error) {
          result = error instanceof AnnalError;
        }
        return result;
      }),
      { seed: 41, numRuns: 2000 },
    );
  });
});

describe('generateId', () => {
  it('gives distinct ids of 20 characters that sort in the order of their making', () => {
    const ids = Array.from({ length: 20_000 }, generateId);
    expect([...new Set(ids)].sort()).toEqual(ids);
    expect(ids.filter((id) => !/^[0-9A-Za-z]{20}$/.test(id))).toEqual([]);
  });
});
