import { Controller, Inject } from '@nestjs/common';
import { type Clock, type Micros, millisOf } from '#events';
import { formatDuration } from '#notation';
import { CLOCK } from '#platform';
import { COMPATIBLE_VERSION } from '../cluster/identity';
import { Flag, IndicesParameters, type RestRequest, Route } from '../http';
import { targetOf } from '../indices/target';
import { downloadOf, percentDone, RecoverySurvey, type SurveyedRecovery } from './recovery-survey';
import { millisecondsOf, type View } from './snapshot-views';

class RecoveryParameters extends IndicesParameters {
  @Flag() active_only?: boolean;
  @Flag() detailed?: boolean;
}

@Controller()
export class RecoveryController {
  constructor(
    private readonly survey: RecoverySurvey,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  @Route(['GET /_recovery', 'GET /{index}/_recovery'], { right: 'read', query: RecoveryParameters })
  async recovery(request: RestRequest<RecoveryParameters>): Promise<object> {
    const { active_only: activeOnly, detailed = false } = request.query;
    const target = targetOf(request, { expandWildcards: ['open', 'closed'] });
    const byIndex = new Map<string, { shards: object[] }>();
    for (const recovery of await this.survey.of(target, activeOnly)) {
      const { name } = recovery.index;
      if (!byIndex.has(name)) byIndex.set(name, { shards: [] });
      byIndex
        .get(name)!
        .shards.push(render(recovery, { now: this.clock.now(), human: request.common.human }, detailed));
    }
    return byIndex;
  }
}

function render(recovery: SurveyedRecovery, { now, human }: View, detailed: boolean): object {
  const { shard, type, stage, startedAt, endedAt, node, host, ip, source, peer, events } = recovery;
  const date = (time?: Micros) => (human && time ? new Date(millisOf(time)).toISOString() : undefined);
  return {
    id: shard,
    type,
    stage,
    primary: recovery.index.primaries[shard] === node,
    start_time: date(startedAt),
    start_time_in_millis: millisOf(startedAt),
    stop_time: date(endedAt),
    stop_time_in_millis: endedAt && millisOf(endedAt),
    total_time: human ? formatDuration(millisecondsOf(recovery, now)) : undefined,
    total_time_in_millis: millisecondsOf(recovery, now),
    source: source ? { ...source, version: COMPATIBLE_VERSION.number } : { id: peer, name: peer },
    target: { id: node, host, ip, name: node },
    index: renderFiles(recovery, now, detailed),
    translog: {
      recovered: events.recovered,
      total: events.total,
      percent: percentDone(events.recovered, events.total, recovery),
      total_on_start: events.total,
      total_time_in_millis: millisecondsOf({ startedAt: recovery.downloadedAt ?? startedAt, endedAt }, now),
    },
    verify_index: { check_index_time_in_millis: 0, total_time_in_millis: 0 },
  };
}

function renderFiles(recovery: SurveyedRecovery, now: Micros, detailed: boolean): object {
  const { files, startedAt, downloadedAt } = recovery;
  const { total, recovered } = downloadOf(recovery);
  const details = files.map(({ name, size, recovered: done }) => ({
    name,
    length_in_bytes: size,
    reused: false,
    recovered_in_bytes: done,
  }));
  return {
    size: {
      total_in_bytes: total.bytes,
      reused_in_bytes: 0,
      recovered_in_bytes: recovered.bytes,
      percent: percentDone(recovered.bytes, total.bytes, recovery),
    },
    files: {
      total: total.files,
      reused: 0,
      recovered: recovered.files,
      percent: percentDone(recovered.files, total.files, recovery),
      details: detailed ? details : undefined,
    },
    total_time_in_millis: files.length > 0 ? millisecondsOf({ startedAt, endedAt: downloadedAt }, now) : 0,
    source_throttle_time_in_millis: 0,
    target_throttle_time_in_millis: Math.round(recovery.throttledMs),
  };
}
