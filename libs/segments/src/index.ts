export type { NumberColumn, OrdinalColumn, Postings, SegmentFields, TermDictionary } from './segment-fields';
export type { FieldStatistics, Hit, SegmentView, ShardView } from './view';
