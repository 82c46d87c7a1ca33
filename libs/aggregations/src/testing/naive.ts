/** Aggregates plain documents in the plainest way. A row is `{ own, root }`: its fields, and its document. */
export function naive(aggs, rows) {
  return Object.fromEntries(
    Object.entries(aggs).map(([name, { aggs: inner = {}, ...definition }]) => {
      const [[type, options]] = Object.entries(definition);
      const bucket = (members) => ({ doc_count: members.length, ...naive(inner, members) });
      return [name, TYPES[type](options, rows, bucket)];
    }),
  );
}

const distinct = (items) => [...new Set(items)];
const ascending = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

function valuesOf(row, { field, missing }) {
  const values = row.own[field] ?? [];
  return values.length === 0 && missing !== undefined ? [missing] : values;
}

const allValues = (rows, options) => rows.flatMap((row) => valuesOf(row, options));
const having = (rows, options, test) => rows.filter((row) => valuesOf(row, options).some(test));
const matching = (rows, { term }) => having(rows, { field: 'tag' }, (tag) => tag === term.tag);

const TYPES = {
  terms(options, rows, bucket) {
    const all = distinct(allValues(rows, options))
      .sort(ascending)
      .map((key) => ({ key, ...bucket(having(rows, options, (value) => value === key)) }))
      .sort((a, b) => b.doc_count - a.doc_count);
    const others = all.slice(options.size).reduce((sum, { doc_count }) => sum + doc_count, 0);
    return {
      doc_count_error_upper_bound: 0,
      sum_other_doc_count: others,
      buckets: all.slice(0, options.size),
    };
  },
  histogram(options, rows, bucket) {
    const round = (value) => Math.floor(value / options.interval) * options.interval;
    const keys = allValues(rows, options).map(round);
    const buckets = [];
    for (let key = Math.min(...keys); key <= Math.max(...keys); key += options.interval) {
      buckets.push({ key, ...bucket(having(rows, options, (value) => round(value) === key)) });
    }
    return { buckets };
  },
  range: (options, rows, bucket) => ({
    buckets: options.ranges.map((range) => {
      return {
        ...range,
        ...bucket(having(rows, options, (value) => value >= range.from && value < range.to)),
      };
    }),
  }),
  filter: (query, rows, bucket) => bucket(matching(rows, query)),
  filters({ filters }, rows, bucket) {
    const groups = filters.map((query) => matching(rows, query));
    return { buckets: [...groups, rows.filter((row) => !groups.flat().includes(row))].map(bucket) };
  },
  missing: (options, rows, bucket) => bucket(rows.filter((row) => valuesOf(row, options).length === 0)),
  nested(_, rows, bucket) {
    const partsOf = ({ root }) => root.parts.map(({ n }) => ({ own: { 'parts.n': n }, root }));
    return bucket(rows.flatMap(partsOf));
  },
  reverse_nested: (_, rows, bucket) =>
    bucket(distinct(rows.map(({ root }) => root)).map((root) => ({ own: root, root }))),
  cardinality: (options, rows) => ({ value: distinct(allValues(rows, options)).length }),
  stats(options, rows) {
    const values = allValues(rows, options);
    const [count, sum] = [values.length, values.reduce((total, value) => total + value, 0)];
    if (count === 0) return { count, sum, min: null, max: null, avg: null };
    return { count, sum, min: Math.min(...values), max: Math.max(...values), avg: sum / count };
  },
};
