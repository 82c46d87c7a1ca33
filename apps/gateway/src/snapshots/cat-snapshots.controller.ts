import { Controller, Inject } from '@nestjs/common';
import { type Clock, millisOf } from '#events';
import { MetadataView, type RepositoryMetadata, resolveRepositories } from '#metadata';
import { CLOCK } from '#platform';
import { ListSnapshots } from '#protocol';
import { type SnapshotInfo } from '#snapshots';
import { answerTable, CatParameters, type Column, column, optional, timeOfDay } from '../cat/cat-table';
import { askerOf, ControllerClient } from '../cluster/controller-client';
import { Flag, List, type Reply, type RestRequest, Route } from '../http';
import { downloadOf, percentOf, RecoverySurvey, type SurveyedRecovery } from './recovery-survey';
import { millisecondsOf } from './snapshot-views';

class SnapshotsParameters extends CatParameters {
  @Flag() ignore_unavailable?: boolean;
}

class RecoveryParameters extends CatParameters {
  @Flag() active_only?: boolean;
  /** The table has no column for single files, so either value gives the same result. */
  @Flag() detailed?: boolean;
  @List() index?: string[];
}

type RecoveryRow = SurveyedRecovery & ReturnType<typeof downloadOf> & { elapsed: number };

const REPOSITORIES: Column<RepositoryMetadata>[] = [
  column('id,repoId', 'name of the repository', ({ name }) => name),
  column('type,t', 'its kind of storage', ({ type }) => type),
];

const seconds = (millis: number): number => Math.floor(millis / 1000);

const SNAPSHOTS: Column<SnapshotInfo>[] = [
  column('id,snapshot', 'name of the snapshot', ({ snapshot }) => snapshot),
  column('status,s', 'its state', ({ state }) => state),
  column('start_epoch,ste,startEpoch', 'its start in epoch seconds', (row) =>
    seconds(row.start_time_in_millis),
  ),
  column('start_time,sti,startTime', 'its start as HH:MM:SS', (row) => timeOfDay(row.start_time_in_millis)),
  column('end_epoch,ete,endEpoch', 'its end in epoch seconds', (row) => seconds(row.end_time_in_millis)),
  column('end_time,eti,endTime', 'its end as HH:MM:SS', (row) => timeOfDay(row.end_time_in_millis)),
  column('duration,dur', 'how long it took', (row) => row.duration_in_millis, 'time'),
  column('indices,i', 'indices in it', ({ indices }) => indices.length, 'count'),
  column('successful_shards,ss', 'shards that were saved', ({ shards }) => shards.successful, 'count'),
  column('failed_shards,fs', 'shards that were not', ({ shards }) => shards.failed, 'count'),
  column('total_shards,ts', 'all its shards', ({ shards }) => shards.total, 'count'),
  ...optional<SnapshotInfo>([column('reason,r', 'why it failed', ({ reason }) => reason)]),
];

const NONE = 'n/a';

const RECOVERIES: Column<RecoveryRow>[] = [
  column('index,i,idx', 'name of the index', ({ index }) => index.name),
  column('shard,s,sh', 'number of the shard', ({ shard }) => shard),
  ...optional<RecoveryRow>([
    column('start_time,start', 'when it began', (row) => new Date(millisOf(row.startedAt)).toISOString()),
    column('start_time_millis,start_millis', 'the same in epoch milliseconds', (row) =>
      millisOf(row.startedAt),
    ),
    column('stop_time,stop', 'when it ended', (row) => new Date(millisOf(row.endedAt ?? 0)).toISOString()),
    column('stop_time_millis,stop_millis', 'the same in epoch milliseconds', (row) =>
      millisOf(row.endedAt ?? 0),
    ),
  ]),
  column('time,t,ti', 'how long it has taken', ({ elapsed }) => elapsed, 'time'),
  column('type,ty', 'where the shard comes from', ({ type }) => type.toLowerCase()),
  column('stage,st', 'how far it has come', ({ stage }) => stage.toLowerCase()),
  column('source_host,shost', 'host that it is copied from', () => NONE),
  column('source_node,snode', 'node that it is copied from', ({ peer }) => peer ?? NONE),
  column('target_host,thost', 'host of the shard', ({ host }) => host),
  column('target_node,tnode', 'node of the shard', ({ node }) => node),
  column('repository,rep', 'repository that it is restored from', ({ source }) => source?.repository ?? NONE),
  column('snapshot,snap', 'snapshot that it is restored from', ({ source }) => source?.snapshot ?? NONE),
  column('files,f', 'files to download', ({ total }) => total.files),
  column('files_recovered,fr', 'files downloaded', ({ recovered }) => recovered.files),
  column('files_percent,fp', 'their share', (row) => percentOf(row.recovered.files, row.total.files, row)),
  column('files_total,tf', 'files of the source', ({ total }) => total.files),
  column('bytes,b', 'bytes to download', ({ total }) => total.bytes, 'bytes'),
  column('bytes_recovered,br', 'bytes downloaded', ({ recovered }) => recovered.bytes, 'bytes'),
  column('bytes_percent,bp', 'their share', (row) => percentOf(row.recovered.bytes, row.total.bytes, row)),
  column('bytes_total,tb', 'bytes of the source', ({ total }) => total.bytes, 'bytes'),
  column('translog_ops,to', 'events to replay or to put in the log', ({ events }) => events.total),
  column('translog_ops_recovered,tor', 'events done', ({ events }) => events.recovered),
  column('translog_ops_percent,top', 'their share', (row) =>
    percentOf(row.events.recovered, row.events.total, row),
  ),
];

@Controller()
export class CatSnapshotsController {
  constructor(
    private readonly metadata: MetadataView,
    private readonly controller: ControllerClient,
    private readonly survey: RecoverySurvey,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  @Route('GET /_cat/repositories', { right: 'manage', query: CatParameters })
  repositories(request: RestRequest<CatParameters>): Promise<Reply> {
    return answerTable(request, REPOSITORIES, async () => resolveRepositories(await this.metadata.fresh()));
  }

  @Route(['GET /_cat/snapshots', 'GET /_cat/snapshots/{repository}'], {
    right: 'manage',
    query: SnapshotsParameters,
  })
  snapshots(request: RestRequest<SnapshotsParameters>): Promise<Reply> {
    const { repository = '_all' } = request.path;
    const asked = { repository, ignoreUnavailable: request.query.ignore_unavailable };
    return answerTable(request, SNAPSHOTS, () =>
      this.controller.submit(ListSnapshots, asked, askerOf(request)),
    );
  }

  @Route(['GET /_cat/recovery', 'GET /_cat/recovery/{index}'], { right: 'read', query: RecoveryParameters })
  recovery(request: RestRequest<RecoveryParameters>): Promise<Reply> {
    const { path, query } = request;
    return answerTable(request, RECOVERIES, async () => {
      const expression = path.index ?? query.index;
      const recoveries = await this.survey.of(
        { expression, expandWildcards: ['open', 'closed'] },
        query.active_only,
      );
      const now = this.clock.now();
      return recoveries.map((row) => ({ ...row, ...downloadOf(row), elapsed: millisecondsOf(row, now) }));
    });
  }
}
