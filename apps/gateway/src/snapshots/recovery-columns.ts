import { millisOf } from '#events';
import { type Column, column, optional } from '../cat/cat-table';
import { downloadOf, percentDone, type SurveyedRecovery } from './recovery-survey';

type RecoveryRow = SurveyedRecovery & ReturnType<typeof downloadOf> & { elapsed: number };

const NONE = 'n/a';

export const RECOVERIES: Column<RecoveryRow>[] = [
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
  column('files_percent,fp', 'their share', (row) => percentDone(row.recovered.files, row.total.files, row)),
  column('files_total,tf', 'files of the source', ({ total }) => total.files),
  column('bytes,b', 'bytes to download', ({ total }) => total.bytes, 'bytes'),
  column('bytes_recovered,br', 'bytes downloaded', ({ recovered }) => recovered.bytes, 'bytes'),
  column('bytes_percent,bp', 'their share', (row) => percentDone(row.recovered.bytes, row.total.bytes, row)),
  column('bytes_total,tb', 'bytes of the source', ({ total }) => total.bytes, 'bytes'),
  column('translog_ops,to', 'events to replay or to put in the log', ({ events }) => events.total),
  column('translog_ops_recovered,tor', 'events done', ({ events }) => events.recovered),
  column('translog_ops_percent,top', 'their share', (row) =>
    percentDone(row.events.recovered, row.events.total, row),
  ),
];
