import { Controller } from '@nestjs/common';
import { formatMicros } from '#events';
import { isOpen, type ShardCopyState } from '#metadata';
import type { SegmentStatistics } from '#shard';
import { ShardStates } from '../cluster/shard-states';
import { type Reply, type RestRequest, Route } from '../http';
import { IndexFinder } from '../indices/index-finder';
import { ALL_INDICES } from '../indices/target';
import { FIGURES } from '../monitoring/index-metrics';
import { NodeSurvey } from '../monitoring/node-survey';
import { copiesOf } from '../monitoring/shard-copies';
import { groupShards, ShardSurvey, type SurveyedShard } from '../monitoring/shard-survey';
import { answerTable, CatParameters, type Column, column, optional } from './cat-table';
import { figureColumns, totalIn } from './figure-columns';

/** `open` has the copy's own statistics, or nothing. */
type Row = ShardCopyState & { open: SurveyedShard[]; ip?: string };

const own = ({ open }: Row) => open;
const lastSeqNo = totalIn(own, ({ versions }) => versions - 1);

const PLACE: Column<Row>[] = [
  column('index,i,idx', 'name of the index', ({ index }) => index.name),
  column('shard,s,sh', 'number of the shard', ({ shard }) => shard),
  column('prirep,p,pr,primaryOrReplica', 'primary or replica', ({ isPrimary }) => (isPrimary ? 'p' : 'r')),
];
const IP = column<Row>('ip', 'address of its node', ({ ip }) => ip);

const SHARDS: Column<Row>[] = [
  ...PLACE,
  column('state,st', 'state of the copy', ({ state }) => state),
  column('docs,d,dc', 'current documents', totalIn(own, FIGURES.docs.count), 'count'),
  column('store,sto', 'size, history included', totalIn(own, FIGURES.store.size_in_bytes), 'bytes'),
  IP,
  column('node,n', 'name of its node, and of the one that it is moving to', ({ node, relocatingTo }) =>
    relocatingTo === undefined ? (node ?? undefined) : `${node} -> ${relocatingTo}`,
  ),
  ...optional<Row>([
    column('id', 'id of its node', ({ node }) => node ?? undefined),
    column(
      'docs.deleted,dd',
      'superseded versions not yet moved to history',
      totalIn(own, FIGURES.docs.deleted),
      'count',
    ),
    column('seq_no.max,sqm,maxSeqNo', 'last sequence number', lastSeqNo, 'count'),
    column('unassigned.reason,ur', 'why it has no node', ({ unassigned }) => unassigned?.reason),
    column('unassigned.at,ua', 'since when', ({ unassigned }) => unassigned && formatMicros(unassigned.at)),
    column('unassigned.details,ud', 'more on why', ({ unassigned }) => unassigned?.details),
    ...figureColumns(own),
  ]),
];

const SEGMENTS: Column<Row & SegmentStatistics>[] = [
  ...PLACE,
  IP,
  column('segment,seg', 'name of the segment', ({ name }) => name),
  column('docs.count,dc,docsCount', 'rows that stay in it', (row) => row.rows - row.superseded, 'count'),
  column('docs.deleted,dd,docsDeleted', 'versions that a merge will move', (row) => row.superseded, 'count'),
  column('size,si', 'size on disk', ({ bytes }) => bytes, 'bytes'),
  column('committed,ic,isCommitted', 'a segment is listed once it is', () => true),
  column('searchable,is,isSearchable', 'every segment is', () => true),
  column('history', 'whether it holds superseded versions only', ({ isHistory }) => isHistory),
];

@Controller()
export class CatShardsController {
  constructor(
    private readonly finder: IndexFinder,
    private readonly states: ShardStates,
    private readonly survey: ShardSurvey,
    private readonly nodes: NodeSurvey,
  ) {}

  @Route(['GET /_cat/shards', 'GET /_cat/shards/{index}'], { right: 'read', query: CatParameters })
  shards(request: RestRequest<CatParameters>): Promise<Reply> {
    return answerTable(request, SHARDS, () => this.copies(request.path.index));
  }

  @Route(['GET /_cat/segments', 'GET /_cat/segments/{index}'], { right: 'read', query: CatParameters })
  segments(request: RestRequest<CatParameters>): Promise<Reply> {
    return answerTable(request, SEGMENTS, async () => {
      const copies = await this.copies(request.path.index);
      return copies.flatMap((copy) =>
        (copy.open[0]?.statistics.segments ?? []).map((segment) => ({ ...copy, ...segment })),
      );
    });
  }

  private async copies(expression = '_all'): Promise<Row[]> {
    const { metadata, indices } = await this.finder.find({ ...ALL_INDICES, expression });
    const [reports, { nodes }, shards] = await Promise.all([
      this.states.survey(metadata),
      this.nodes.of(metadata),
      this.survey.of({ metadata, indices: indices.filter(isOpen) }),
    ]);
    const keyOf = ({ index, shard, node }: ShardCopyState | SurveyedShard) =>
      `${index.uuid}/${shard}/${node}`;
    const open = groupShards(shards, keyOf);
    return copiesOf({ metadata, indices }, reports).map((copy) => ({
      ...copy,
      open: open.get(keyOf(copy)) ?? [],
      ip: nodes.find(({ name }) => name === copy.node)?.ip,
    }));
  }
}
