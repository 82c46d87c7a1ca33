import { gzipSync } from 'node:zlib';
import { read } from '../testing/reading';

const CLEAN = `code,item,price,sold,fresh
007,Crème,1234.50,2024-03-25,true
120,"Tea, ""green""",0.75,2024-01-02,false
`;
const DOCUMENTS = [
  '{"code":"007","item":"Crème","price":1234.50,"sold":"2024-03-25","fresh":true}',
  '{"code":"120","item":"Tea, \\"green\\"","price":0.75,"sold":"2024-01-02","fresh":false}',
];
const GERMAN = `code;item;price;sold;fresh
007;Crème;1.234,50;25.03.2024;TRUE
120;"Tea, ""green""";0,75;2.1.2024;FALSE
`;

/** The JSON that each of a column's cells becomes. */
async function column(cells, options = {}) {
  const table = cells.map((cell) => `x${options.delimiter ?? ','}"${cell}"`).join('\n');
  const { bodies } = await read(`k${options.delimiter ?? ','}v\n${table}`, options);
  return bodies.map((body) => /"v":(.*)}/.exec(body)?.[1]);
}

it.each([
  ['a clean file', CLEAN],
  ['a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
  ['UTF-16 with tabs', Buffer.from(`\ufeff${GERMAN.replaceAll(';', '\t')}`, 'utf16le')],
  ['Windows-1252 with semicolons and decimal commas', Buffer.from(GERMAN, 'latin1')],
  ['a sep= line', `sep=;\n${GERMAN}`],
  ['a title and details', `Stock list,,,,\nExported:,2024-04-01\n\n${CLEAN}`],
  [
    'blank rows, spaces and spare separators',
    `${GERMAN.replaceAll(';', ' ; ').replaceAll('\n', ';\n \n')};;;;\n`,
  ],
  ['a row of totals', `${CLEAN}Total,,1235.25,,\n`],
  ['a repeated header', CLEAN.replace('\n120', '\ncode,item,price,sold,fresh\n120')],
  [
    'American spellings',
    CLEAN.replace('1234.50,2024-03-25', '"1,234.50",3/25/2024').replace('2024-01-02', '1/2/2024'),
  ],
  ['month names', CLEAN.replace('2024-03-25', '25-Mar-24').replace('2024-01-02', '"January 2, 2024"')],
  ['gzip', gzipSync(CLEAN)],
])('reads %s, from a file and from a pipe', async (_, content) => {
  expect((await read(content)).bodies).toEqual(DOCUMENTS);
  expect((await read(content, { piped: true, pieceBytes: 5 })).bodies).toEqual(DOCUMENTS);
});

it.each([
  [
    ['9007199254740993', '-4'],
    ['9007199254740993', '-4'],
  ],
  [
    ['3', '2.5', ''],
    ['3.0', '2.5', undefined],
  ],
  [
    ['(1.50)', '−2.5', '3.5-', '1.5E+3'],
    ['-1.50', '-2.5', '-3.5', '1.5E+3'],
  ],
  [
    ['1', 'n/a', '#DIV/0!'],
    ['1', undefined, undefined],
  ],
  [
    ['NA', 'DE'],
    ['"NA"', '"DE"'],
  ],
  [
    ['12', '12a'],
    ['"12"', '"12a"'],
  ],
  [['+4930123456'], ['"+4930123456"']],
  [['192.168.100.200'], ['"192.168.100.200"']],
  [['99999999999999999999'], ['"99999999999999999999"']],
  [['2024-02-30'], ['"2024-02-30"']],
  [['2024-03-25 14:30:00.123456+01:00'], ['"2024-03-25T14:30:00.123456+01:00"']],
  [
    ['3/25/2024 12:05 AM', '1/2/2024 1:05 pm'],
    ['"2024-03-25T00:05:00"', '"2024-01-02T13:05:00"'],
  ],
])('types the column %j as %j', async (cells, expected) => {
  expect(await column(cells)).toEqual(expected);
});

it('lets the last row of a long file decide a type', async () => {
  const values = await column([...Array(3000).fill('12345'), '01234']);
  expect([values[0], values[3000]]).toEqual(['"12345"', '"01234"']);
});

describe('what is ambiguous', () => {
  it('is settled by a flag', async () => {
    expect(await column(['01/02/2024'], { dateOrder: 'dmy' })).toEqual(['"2024-02-01"']);
    expect(await column(['01/02/2024'], { dateOrder: 'mdy' })).toEqual(['"2024-01-02"']);
    expect(await column(['01/02/2024'], { text: ['v'] })).toEqual(['"01/02/2024"']);
    expect(await column(['1.234'], { delimiter: ';', decimal: 'comma' })).toEqual(['1234']);
    const russian = Buffer.from('a,b\n1,\xcc\xee\xf1\xea\xe2\xe0', 'latin1');
    expect((await read(russian, { encoding: 'windows-1251' })).bodies).toEqual(['{"a":1,"b":"Москва"}']);
    expect((await read('x,y\na,b\n1,2', { headerLine: 2 })).bodies).toEqual(['{"a":1,"b":2}']);
  });

  it('is settled by another column', async () => {
    const { bodies } = await read('a;b;c;d\n1.234;0,5;01/02/2024;13/02/2024');
    expect(bodies).toEqual(['{"a":1234,"b":0.5,"c":"2024-02-01","d":"2024-02-13"}']);
  });

  it.each([
    [Buffer.from(GERMAN, 'latin1'), 'read as windows-1252'],
    [`Stock list\n${CLEAN}`, 'column names are on line 2'],
    [`${CLEAN}Total,,1235.25,,\n`, 'line 4 holds totals'],
    ['a,b\nx,"1,234"', '"1,234" (line 2) is read as 1234'],
    ['a\n1\n2\nabout 3', '[a] is kept as text, since line 4 has "about 3"'],
    ['a,due date\nx,45376', "if 45376 is a spreadsheet's date"],
  ])('is pointed out where it is decided, case %#', async (content, notice) => {
    expect((await read(content)).notices).toContain(notice);
  });
});

it.each([
  ['a,b\nx,01/02/2024', 'line 2: "01/02/2024" in [b] may have the day or the month first'],
  ['a;b\nx;1.234', 'line 2: "1.234" in [b] is 1.234 with --decimal point and 1234 with --decimal comma'],
  ['a,b\n"two\nlines",1\nx,2\ny', 'line 5: the row has 1 cells'],
  ['a,b\nx,1\ny,2\nz,3,4', 'line 4: the row has 3 cells'],
  ['a,b\nx,1\n"open,2\nz,3\n', 'line 3: a quote opens in this row and never closes'],
  ['a,a\n1,2', 'line 1: two columns are named [a]'],
  ['1,2\n3,4', 'line 1: expected column names'],
  ['mass,length\nkg,m\n1,2\n3,4', 'line 2: this looks like a second header or a row of units'],
  [Buffer.from('a,b\n1,\xcc\xee\xf1\xea\xe2\xe0', 'latin1'), 'line 2 is not valid UTF-8'],
])('refuses bad input, case %#, with its place and cause', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

it('takes an id as it is written', async () => {
  expect((await read(CLEAN, { idField: 'Code' })).actions).toEqual([
    'index {"_id":"007"}',
    'index {"_id":"120"}',
  ]);
  expect(await read('_id,_routing,n\n1,r,2')).toMatchObject({
    actions: ['index {"_id":"1","routing":"r"}'],
    bodies: ['{"n":2}'],
  });
  await expect(read(CLEAN, { idField: 'sku' })).rejects.toThrow('there is no column [sku] among code, item');
});
