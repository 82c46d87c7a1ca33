import { resolveDateMathName } from '#dates';
import { illegalArgument } from '#errors';
import { matchesWildcard } from '#notation';
import { CLUSTER_SETTINGS } from '#settings';
import type { Context } from '../commands/context';
import { createDataStream } from '../data-streams/create-data-stream';
import type { Change } from '../events/metadata-event';
import { indexNotFound } from '../names/name-errors';
import { namesOf } from '../names/name-table';
import { type ClusterMetadata, clusterSettingsOf } from '../state/cluster-metadata';
import { contentOf } from '../templates/composition';
import { indexTemplateFor, type NamedTemplate } from '../templates/matching';
import { createIndex } from './create-index';

/** Makes the index or data stream that a write names. If the name exists by now, there is nothing to do. */
export function autoCreate(
  metadata: ClusterMetadata,
  command: { name: string },
  context: Context,
): Change | undefined {
  const name = resolveDateMathName(command.name, context.now);
  if (namesOf(metadata).has(name)) return undefined;
  const winner = indexTemplateFor(metadata, name);
  checkAllowed(metadata, name, winner);
  if (winner?.template.data_stream) return createDataStream(metadata, { name }, context);
  checkNotRolloverAlias(metadata, name);
  return createIndex(metadata, { name: command.name }, context);
}

function checkAllowed(metadata: ClusterMetadata, name: string, winner?: NamedTemplate): void {
  if (winner?.template.allow_auto_create === false) {
    throw indexNotFound(name, `the template [${winner.name}] has [allow_auto_create] false; create it first`);
  }
  const rules = CLUSTER_SETTINGS.text(clusterSettingsOf(metadata), 'action.auto_create_index')!;
  if (winner?.template.allow_auto_create || rules === 'true') return;
  const patterns = rules === 'false' ? [] : rules.split(',').map((rule) => rule.trim());
  const first = patterns.find((pattern) => matchesWildcard(pattern.replace(/^[+-]/, ''), name));
  if (first === undefined || first.startsWith('-')) {
    throw indexNotFound(name, `[action.auto_create_index] is [${rules}], so a write does not create it`);
  }
}

/** A plain index under the name of a rollover alias would take the writes and never roll over. */
function checkNotRolloverAlias(metadata: ClusterMetadata, name: string): void {
  const composable = [...metadata.indexTemplates].map(
    ([key, template]) => [key, { ...template, template: contentOf(metadata, template) }] as const,
  );
  for (const [key, { template, index_patterns }] of [...composable, ...metadata.legacyTemplates]) {
    if (template.settings?.['index.lifecycle.rollover_alias'] !== name) continue;
    const body = JSON.stringify({ aliases: { [name]: { is_write_index: true } } });
    throw illegalArgument(
      `[${name}] is the rollover alias of the template [${key}], so a write does not create an index of that ` +
        `name; bootstrap the alias first with: PUT /${firstIndexName(name, index_patterns)} ${body}`,
    );
  }
}

function firstIndexName(alias: string, patterns: string[]): string {
  const candidates = [alias, ...patterns.map((pattern) => pattern.replaceAll('*', '').replace(/-$/, ''))].map(
    (stem) => `${stem}-000001`,
  );
  return (
    candidates.find((name) => patterns.some((pattern) => matchesWildcard(pattern, name))) ?? candidates[0]
  );
}
