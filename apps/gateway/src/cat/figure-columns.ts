import { type Figure, FIGURES, totalOf } from '../monitoring/index-metrics';
import type { SurveyedShard } from '../monitoring/shard-survey';
import { type Column, column } from './cat-table';

const { indexing, get, search, merges, flush, segments, history } = FIGURES;

const COLUMNS: [names: string, description: string, figure: Figure, kind?: 'bytes' | 'time'][] = [
  ['indexing.index_total,iito', 'documents written', indexing.index_total],
  ['indexing.index_time,iiti', 'time spent on writes', indexing.index_time_in_millis, 'time'],
  ['indexing.index_failed,iif', 'writes refused', indexing.index_failed],
  ['indexing.delete_total,idto', 'deletes', indexing.delete_total],
  ['get.total,gto', 'reads by id', get.total],
  ['get.time,gti', 'time spent on them', get.time_in_millis, 'time'],
  ['get.exists_total,geto', 'those that found a document', get.exists_total],
  ['get.missing_total,gmto', 'those that found none', get.missing_total],
  ['search.query_total,sqto', 'query phases', search.query_total],
  ['search.query_time,sqti', 'time spent on them', search.query_time_in_millis, 'time'],
  ['search.fetch_total,sfto', 'separate fetch phases', search.fetch_total],
  ['search.fetch_time,sfti', 'time spent on them', search.fetch_time_in_millis, 'time'],
  ['merges.total,mt', 'merges', merges.total],
  ['flush.total,ft', 'flushes', flush.total],
  ['segments.count,sc', 'segments', segments.count],
  ['history.versions,hv', 'versions ever written, deletes included', history.versions],
  ['history.size,hs', 'size of the history segments', history.size_in_bytes, 'bytes'],
];

/** Gives the total of a figure over a row's shards, or an empty cell if it has none that are open. */
export function totalIn<Row>(
  shardsOf: (row: Row) => SurveyedShard[],
  figure: Figure,
): (row: Row) => number | undefined {
  return (row) => (shardsOf(row).length > 0 ? totalOf(shardsOf(row), figure) : undefined);
}

/** The counters that the tables of indices and of shards share. */
export function figureColumns<Row>(shardsOf: (row: Row) => SurveyedShard[]): Column<Row>[] {
  return COLUMNS.map(([names, description, figure, kind]) =>
    column(names, description, totalIn(shardsOf, figure), kind ?? 'count'),
  );
}
