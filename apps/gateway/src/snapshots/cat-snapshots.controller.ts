import { Controller, Inject } from '@nestjs/common';
import type { Clock } from '#events';
import { MetadataView, type RepositoryMetadata, resolveRepositories } from '#metadata';
import { CLOCK } from '#platform';
import { ListSnapshots } from '#protocol';
import type { SnapshotInfo } from '#snapshots';
import { answerTable, CatParameters, type Column, column, optional, timeOfDay } from '../cat/cat-table';
import { askerOf, ControllerClient } from '../cluster/controller-client';
import { Flag, List, type Reply, type RestRequest, Route } from '../http';
import { RECOVERIES } from './recovery-columns';
import { downloadOf, RecoverySurvey } from './recovery-survey';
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
