import { illegalArgument } from '#errors';
import { type Health, HEALTH_STATUSES, type HealthStatus } from '#metadata';
import { Choice, Flag, Text } from '../http';

export class HealthWaits {
  @Choice(HEALTH_STATUSES) wait_for_status?: HealthStatus;
  @Text() wait_for_active_shards?: string;
  @Text() wait_for_nodes?: string;
  @Flag() wait_for_no_initializing_shards?: boolean;
  @Flag() wait_for_no_relocating_shards?: boolean;
  @Choice(['immediate', 'urgent', 'high', 'normal', 'low', 'languid']) wait_for_events?: string;
}

export interface ClusterCondition extends Health {
  nodes: number;
  pendingCommands: number;
}

const COMPARISONS = new Map<string, (actual: number, wanted: number) => boolean>([
  ['>=', (actual, wanted) => actual >= wanted],
  ['<=', (actual, wanted) => actual <= wanted],
  ['>', (actual, wanted) => actual > wanted],
  ['<', (actual, wanted) => actual < wanted],
  ['', (actual, wanted) => actual === wanted],
]);
const SIGNS = new Map([
  ['ge', '>='],
  ['le', '<='],
  ['gt', '>'],
  ['lt', '<'],
]);

export function areWaitsOver(waits: HealthWaits, cluster: ClusterCondition): boolean {
  const {
    wait_for_status: status = 'red',
    wait_for_active_shards: shards = '0',
    wait_for_nodes: nodes,
  } = waits;
  const wanted = parseShardCount(shards);
  return [
    HEALTH_STATUSES.indexOf(cluster.status) <= HEALTH_STATUSES.indexOf(status),
    wanted === 'all' ? cluster.unassigned + cluster.initializing === 0 : cluster.active >= wanted,
    nodes === undefined || hasNodes(cluster.nodes, nodes),
    !waits.wait_for_no_initializing_shards || cluster.initializing === 0,
    !waits.wait_for_no_relocating_shards || cluster.relocating === 0,
    !waits.wait_for_events || cluster.pendingCommands === 0,
  ].every(Boolean);
}

/** Reads `wait_for_active_shards`. */
export function parseShardCount(text: string): number | 'all' {
  if (text === 'all') return text;
  if (/^\d+$/.test(text)) return Number(text);
  throw illegalArgument(`[wait_for_active_shards] must be all or a number, not [${text}]`);
}

function hasNodes(actual: number, expression: string): boolean {
  const [, sign = '', number] = /^([<>]=?|[gl][et])?\(?(\d+)\)?$/.exec(expression) ?? [];
  if (number === undefined) {
    throw illegalArgument(`[wait_for_nodes] must be a number such as 3, >=3 or lt(3), not [${expression}]`);
  }
  return COMPARISONS.get(SIGNS.get(sign) ?? sign)!(actual, Number(number));
}
