import type { Section, Step } from './suite';

/** The release of OpenSearch whose behaviour Annal follows. */
const VERSION = '3.9.0';
/** Ranges that end at this major version or above are Elasticsearch's, from before the fork. */
const FIRST_ELASTICSEARCH_MAJOR = 5;

/** The optional abilities of a runner that this one has. Warnings are accepted whatever they say. */
const FEATURES = new Set([
  'allowed_warnings',
  'allowed_warnings_regex',
  'arbitrary_key',
  'catch_unauthorized',
  'close_to',
  'contains',
  'default_shards',
  'embedded_stash_key',
  'headers',
  'node_selector',
  'no_xpack',
  'spi_on_classpath_jdk9',
  'stash_in_key',
  'stash_in_path',
  'stash_path_replace',
  'warnings',
  'warnings_regex',
  'yaml',
]);

/** Why the suite itself rules this section out here, if it does. */
export function reasonToSkip({ setup, steps, teardown }: Section): string | undefined {
  return [...setup, ...steps, ...teardown].map(reasonInStep).find(Boolean);
}

function reasonInStep(step: Step): string | undefined {
  if (step.do?.catch === 'param') return 'it tests a client';
  const { version = '', features = [] } = step.skip ?? {};
  const missing = String(features)
    .match(/\w+/g)
    ?.find((feature) => !FEATURES.has(feature));
  if (missing) return `the runner lacks the feature [${missing}]`;
  return String(version).split(',').some(coversVersion) ? `it is not for version ${VERSION}` : undefined;
}

function coversVersion(range: string): boolean {
  if (!range.includes('-')) return range.trim() === 'all';
  const [low, high] = range.split('-').map((end) => end.trim());
  if (parseInt(high) >= FIRST_ELASTICSEARCH_MAJOR) return false;
  const compare = (end: string) => VERSION.localeCompare(end, 'en', { numeric: true });
  return (low === '' || compare(low) >= 0) && (high === '' || compare(high) <= 0);
}
