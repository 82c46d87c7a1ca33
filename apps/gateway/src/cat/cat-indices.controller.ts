import { Controller } from '@nestjs/common';
import { millisOf } from '#events';
import { HEALTH_STATUSES, type IndexHealth, isOpen } from '#metadata';
import { ShardStates } from '../cluster/shard-states';
import { Choice, Flag, IndicesParameters, type Reply, type RestRequest, Route } from '../http';
import { IndexFinder } from '../indices/index-finder';
import { targetOf } from '../indices/target';
import { FIGURES } from '../monitoring/index-metrics';
import { groupShards, primariesOf, ShardSurvey, type SurveyedShard } from '../monitoring/shard-survey';
import { answerTable, CatParameters, type Column, column, optional } from './cat-table';
import { figureColumns, totalIn } from './figure-columns';

class CatIndicesParameters extends CatParameters {
  @Choice(HEALTH_STATUSES) health?: string;
  /** Puts the primaries' figure after each one that `h` asks for. */
  @Flag() pri?: boolean;
  @Flag() include_unloaded_segments?: boolean;
}

type Row = IndexHealth & { open: SurveyedShard[] };

const all = ({ open }: Row) => open;
const primaries = ({ open }: Row) => primariesOf(open);
const createdAt = ({ index }: Row) => millisOf(index.createdAt);

const INDICES: Column<Row>[] = [
  column('health,h', 'green, yellow or red', ({ status }) => status),
  column('status,s', 'open or close', ({ index }) => index.definition.state),
  column('index,i,idx', 'name of the index', ({ index }) => index.name),
  column('uuid,id', 'its uuid', ({ index }) => index.uuid),
  column('pri,p,shards.primary,shardsPrimary', 'shards', ({ index }) => index.shardCount, 'count'),
  column('rep,r,shards.replica,shardsReplica', 'replicas of each', ({ replicas }) => replicas, 'count'),
  column('docs.count,dc,docsCount', 'current documents', totalIn(primaries, FIGURES.docs.count), 'count'),
  column(
    'docs.deleted,dd,docsDeleted',
    'superseded versions not yet moved to history',
    totalIn(primaries, FIGURES.docs.deleted),
    'count',
  ),
  column('store.size,ss,storeSize', 'size of all copies', totalIn(all, FIGURES.store.size_in_bytes), 'bytes'),
  column('pri.store.size', 'size of the primaries', totalIn(primaries, FIGURES.store.size_in_bytes), 'bytes'),
  ...optional<Row>([
    column('creation.date,cd', 'creation in epoch milliseconds', createdAt),
    column('creation.date.string,cds', 'creation as a date', (row) => new Date(createdAt(row)).toISOString()),
    ...figureColumns(all),
    ...figureColumns(primaries).map((total) => ({ ...total, name: `pri.${total.name}`, aliases: [] })),
  ]),
];

@Controller()
export class CatIndicesController {
  constructor(
    private readonly finder: IndexFinder,
    private readonly states: ShardStates,
    private readonly survey: ShardSurvey,
  ) {}

  @Route(['GET /_cat/indices', 'GET /_cat/indices/{index}'], {
    right: 'read',
    query: [CatIndicesParameters, IndicesParameters],
  })
  indices(request: RestRequest<CatIndicesParameters & IndicesParameters>): Promise<Reply> {
    const { query } = request;
    if (query.pri) query.h = query.h?.flatMap(withPrimaryColumn);
    return answerTable(request, INDICES, async () => {
      const { metadata, indices } = await this.finder.find(
        targetOf(request, { expandWildcards: ['open', 'closed'] }),
      );
      const [healths, shards] = await Promise.all([
        this.states.healthOf(metadata, indices),
        this.survey.of({ metadata, indices: indices.filter(isOpen) }),
      ]);
      const groups = groupShards(shards, ({ index }) => index);
      return healths
        .filter(({ status }) => query.health === undefined || status === query.health)
        .map((health) => ({ ...health, open: groups.get(health.index) ?? [] }));
    });
  }
}

function withPrimaryColumn(asked: string): string[] {
  return [asked, `pri.${INDICES.find(({ aliases }) => aliases.includes(asked))?.name ?? asked}`];
}
