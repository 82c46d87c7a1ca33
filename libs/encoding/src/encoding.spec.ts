import fc from 'fast-check';
import { looksWestern } from './code-page';
import { decodeText } from './text';
import { decodeStream } from './text-stream';

function utf32(text, write) {
  const points = [...text].map((character) => character.codePointAt(0));
  const bytes = Buffer.alloc(points.length * 4);
  points.forEach((point, at) => bytes[write](point, at * 4));
  return bytes;
}

const ENCODERS = {
  'utf-8': (text) => Buffer.from(text),
  'utf-16le': (text) => Buffer.from(text, 'utf16le'),
  'utf-16be': (text) => Buffer.from(text, 'utf16le').swap16(),
  'utf-32le': (text) => utf32(text, 'writeUInt32LE'),
  'utf-32be': (text) => utf32(text, 'writeUInt32BE'),
};

async function* inPieces(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

async function streamed(bytes, size) {
  let text = '';
  for await (const piece of decodeStream(inPieces(bytes, size))) text += piece;
  return text;
}

describe.each(Object.entries(ENCODERS))('%s', (_, encode) => {
  const text = '{"city":"Łódź 東京 🙂"}\n'.repeat(20);

  it.each(['', '\ufeff'])('is read with the mark %j, whole and in pieces of any size', async (mark) => {
    const bytes = encode(mark + text);
    expect(decodeText(bytes)).toBe(text);
    const sameInPieces = async (size) => expect(await streamed(bytes, size)).toBe(text);
    await fc.assert(fc.asyncProperty(fc.integer({ min: 1, max: 300 }), sameInPieces), {
      seed: 1,
      numRuns: 20,
    });
  });

  it('is refused when its last character is cut short', async () => {
    const bytes = encode(`${text}é`).subarray(0, -1);
    expect(() => decodeText(bytes)).toThrow('line 21 is not valid');
    await expect(streamed(bytes, 50)).rejects.toThrow('line 21 is not valid');
  });
});

it('names the line of a stray byte, wherever the pieces are cut', async () => {
  const bytes = Buffer.concat([Buffer.from('東京\n'.repeat(9)), Buffer.from('caf\xe9\nmore\n', 'latin1')]);
  expect(() => decodeText(bytes)).toThrow('line 10 is not valid UTF-8');
  for (let size = 1; size < 40; size++) await expect(streamed(bytes, size)).rejects.toThrow('line 10 is');
});

it('refuses half of a surrogate pair in UTF-32, which UTF-8 could not keep', () => {
  expect(() => decodeText(ENCODERS['utf-32le']('a\n\ud800'))).toThrow('line 2 is not valid UTF-32LE');
});

it('reads a named code page, unless a mark says otherwise', () => {
  expect(decodeText(Buffer.of(0x80, 0xe9), 'windows-1252')).toBe('€é');
  expect(decodeText(Buffer.from('\ufeffé'), 'windows-1252')).toBe('é');
  expect(() => decodeText(Buffer.of(0x41), 'klingon')).toThrow('unknown text encoding [klingon]');
});

it.each([
  ['German', 'Gr\xfc\xdfe f\xfcr 5 \x80', true],
  ['Russian', '\xcc\xee\xf1\xea\xe2\xe0', false],
  ['Polish', 'Wroc\xb3aw', false],
  ['damaged UTF-8', 'caf\xc3\xa9 caf\xe9', false],
])('tells whether %s looks Western', async (_, bytes, expected) => {
  expect(await looksWestern(inPieces(Buffer.from(bytes, 'latin1'), 3))).toBe(expected);
});

it('gives a first line without waiting for a second', async () => {
  async function* stalled() {
    yield Buffer.from('{"a":1}\n');
    await new Promise(() => {});
  }
  expect((await decodeStream(stalled())[Symbol.asyncIterator]().next()).value).toBe('{"a":1}\n');
});
