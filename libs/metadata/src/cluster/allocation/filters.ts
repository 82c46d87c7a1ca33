import type { Settings } from '#events';
import { getOwn } from '#json';
import { matchesWildcard } from '#notation';
import type { NodeMetadata } from '../../state/cluster-metadata';
import { TIER_PREFERENCE, tiersOf } from './tiers';

const FILTER_SETTING = /^(?:index|cluster)\.routing\.allocation\.(include|exclude|require)\.(.+)$/;

interface Filter {
  setting: string;
  kind: 'include' | 'exclude' | 'require';
  attribute: string;
  patterns: string[];
}

const parsed = new WeakMap<Settings, Filter[]>();

/** The allocation filters among the settings of an index or of the cluster. An empty one is none. */
export function filtersIn(settings: Settings): Filter[] {
  let filters = parsed.get(settings);
  if (!filters) parsed.set(settings, (filters = Object.entries(settings).flatMap(parseFilter)));
  return filters;
}

/** A node must fit all of `require`, none of `exclude`, and some of `include`. Says which it fails. */
export function filterAgainst(settings: Settings, node: NodeMetadata): string | undefined {
  const filters = filtersIn(settings);
  const includes = filters.filter(({ kind }) => kind === 'include');
  if (includes.length > 0 && !includes.some((filter) => fits(node, filter))) {
    return `the node does not match ${includes.map(describe).join(' or ')}`;
  }
  for (const filter of filters) {
    if (filter.kind === 'require' && !fits(node, filter))
      return `the node does not match ${describe(filter)}`;
    if (filter.kind === 'exclude' && fits(node, filter)) return `the node matches ${describe(filter)}`;
  }
  return undefined;
}

function parseFilter([setting, value]: [string, string | string[]]): Filter[] {
  const match = FILTER_SETTING.exec(setting);
  const patterns =
    match && setting !== TIER_PREFERENCE
      ? String(value)
          .split(/\s*,\s*/)
          .filter(Boolean)
      : [];
  if (patterns.length === 0) return [];
  return [{ setting, kind: match![1] as Filter['kind'], attribute: match![2], patterns }];
}

function fits(node: NodeMetadata, { attribute, patterns }: Filter): boolean {
  return valuesOf(node, attribute).some(
    (value) => value !== undefined && patterns.some((pattern) => matchesWildcard(pattern, value)),
  );
}

function valuesOf(node: NodeMetadata, attribute: string): readonly (string | undefined)[] {
  if (attribute === '_name' || attribute === '_id') return [node.name];
  if (attribute === '_ip' || attribute === '_host_ip' || attribute === '_publish_ip') return [node.ip];
  if (attribute === '_host') return [node.host, node.ip];
  if (attribute === '_tier') return tiersOf(node);
  return [getOwn(node.attributes, attribute)];
}

function describe({ setting, patterns }: Filter): string {
  return `[${setting}] = [${patterns.join()}]`;
}
