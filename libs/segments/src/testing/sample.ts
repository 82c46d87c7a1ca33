import { encodeEvent } from '#events';
import { BlockCache, memorySource, mergeSegments, Segment, SegmentBuilder } from '..';

/** Splits at spaces. `a/b` is two terms at one position, as a synonym is. */
const analyzer = {
  analyze(text, sink) {
    const words = text.split(' ').filter(Boolean);
    words.forEach((word, position) => word.split('/').forEach((term) => sink(term, position, 0, 0)));
    return words.length;
  },
};

const FIELDS = {
  text: { name: 'text', storage: 'text', analyzer, positionGap: 100 },
  tag: { name: 'tag', storage: 'keyword' },
  n: { name: 'n', storage: 'number' },
};

const valuesOf = (row) =>
  Object.entries(FIELDS).flatMap(([name, field]) => (row[name] ?? []).map((value) => ({ field, value })));

function eventOf(seqNo) {
  const fixed = { epoch: 1, op: 'index', version: 1, mapping_version: 1, command: 'test.0.0', source: '{}' };
  return { ...fixed, seq_no: seqNo, recorded_at: seqNo + 1, id: `id${seqNo}` };
}

/** Each document is `{ seqNo, text: [], tag: [], n: [], children: [] }`. */
export function bytesOf(documents) {
  const chunks = [];
  const builder = new SegmentBuilder((bytes) => chunks.push(Buffer.from(bytes)));
  for (const document of documents) {
    const event = eventOf(document.seqNo);
    const children = (document.children ?? []).map((child) => ({
      nestedPath: 'children',
      values: valuesOf(child),
    }));
    builder.add(event, Buffer.from(encodeEvent(event)), [...children, { values: valuesOf(document) }]);
  }
  builder.finish();
  return Buffer.concat(chunks);
}

export function open(bytes, cache = new BlockCache(1 << 20)) {
  return Segment.open(memorySource('sample', bytes), cache);
}

export async function merge(inputs, options) {
  const chunks = {};
  await mergeSegments(inputs, (kind) => (bytes) => (chunks[kind] ??= []).push(Buffer.from(bytes)), options);
  const opened = (kind) => chunks[kind] && open(Buffer.concat(chunks[kind]));
  return { latest: await opened('latest'), history: await opened('history') };
}

export function valuesByRow(column, rowCount) {
  return Array.from({ length: rowCount }, (_, row) => {
    const [from, to] = column.starts ? [column.starts[row], column.starts[row + 1]] : [row, row + 1];
    return Array.from(column.values.subarray(from, to), (value, i) =>
      column.residuals && !Number.isSafeInteger(value)
        ? BigInt(value) + BigInt(column.residuals[from + i])
        : value,
    );
  });
}

/** Everything that can be read of a segment, as plain data. */
export async function dump(segment) {
  const fields = {};
  for (const name of segment.fields.keys()) {
    const column = (await segment.ordinals(name)) ?? (await segment.numbers(name));
    const dictionary = await segment.terms(name);
    const postings = [];
    for (const [ordinal, term] of ((await dictionary?.terms(0, dictionary.size)) ?? []).entries()) {
      const { rows, frequencies = [], positions = [] } = await dictionary.postings(ordinal, true);
      postings.push({ term, rows: [...rows], frequencies: [...frequencies], positions: [...positions] });
    }
    fields[name] = { values: valuesByRow(column, segment.rowCount), postings };
  }
  const lines = [];
  for (let row = 0; row < segment.rowCount; row++) lines.push((await segment.line(row)).toString());
  return { fields, lines };
}
