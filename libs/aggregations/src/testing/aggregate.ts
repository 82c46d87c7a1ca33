import { parseJson, stringifyJson } from '#json';
import { Mapping, mergeMappings } from '#mapping';
import { Checkpoint, parseQuery } from '#query';
import { viewOfDocuments } from '../../../shard/src/testing/view-of-documents';
import { Aggregations } from '../aggregations';

const NOW = Date.UTC(2024, 5, 15);

/** `fields` gives each field its type or its whole definition. */
export async function shardOf(fields, documents, viewOptions = {}) {
  const properties = Object.fromEntries(
    Object.entries(fields).map(([name, type]) => [name, typeof type === 'string' ? { type } : type]),
  );
  const mapping = Mapping.of({ mappings: mergeMappings({}, { properties }, {}), settings: {} });
  return { mapping, view: await viewOfDocuments(mapping, documents, viewOptions) };
}

/** Does what a search does, and gives `aggregations` as a client reads it. Top hits are the ids of all the rows. */
export async function aggregate(shardOrShards, aggs, { query = { match_all: {} }, ...options } = {}) {
  const shards = [shardOrShards].flat();
  const aggregations = Aggregations.parse(aggs);
  const partials = [];
  for (const { mapping, view } of shards) {
    const search = { view, checkpoint: new Checkpoint() };
    const parse = (json, nestedPath?) =>
      parseQuery(json, { mapping, index: 'sample', settings: {}, now: NOW * 1000, nestedPath });
    const weight = await parse(query).weight(search);
    const matches = [];
    for (const segment of view.segments) {
      matches.push({ segment, ...(await weight.matches(segment, { scores: aggregations.needsScores })) });
    }
    const isOnlyShard = shards.length === 1;
    const context = {
      search,
      mapping,
      index: 'sample',
      now: NOW,
      isOnlyShard,
      parseQuery: parse,
      collectTopHits,
    };
    partials.push(
      structuredClone(await aggregations.collect(matches, { settings: {}, ...context, ...options })),
    );
  }
  const mappings = shards.map(({ mapping }) => mapping);
  const mergeTopHits = (_, ids) => ids.flat().sort();
  return parseJson(
    stringifyJson(aggregations.reduce(partials, { mappings, now: NOW, mergeTopHits, ...options })),
  );
}

function collectTopHits(_, buckets) {
  const idsOf = ({ segment, rows }) => Array.from(rows, async (row) => (await segment.event(row)).id);
  return Promise.all(buckets.map((matches) => Promise.all(matches.flatMap(idsOf))));
}

/** The result of one aggregation. */
export async function resultOf(shards, definition, options?) {
  return (await aggregate(shards, { result: definition }, options)).result;
}

/** The key and the count of each bucket of one aggregation. */
export async function countsOf(shards, definition, options?) {
  const { buckets } = await resultOf(shards, definition, options);
  return buckets.map((bucket) => [bucket.key_as_string ?? bucket.key, bucket.doc_count]);
}
