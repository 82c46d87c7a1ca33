import { AnnalError, illegalArgument } from '#errors';
import { matchesWildcard } from '#notation';
import { checkBlocks } from '../blocks';
import type { Context } from '../commands/context';
import { applyChange, type Change } from '../events/metadata-event';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { checkDataStreamsKeepTemplates } from './put-templates';

/** Names and patterns. Each must match a template, unless it is `*`. */
export interface DeleteTemplates {
  patterns: string[];
}

export function deleteComponentTemplates(
  metadata: ClusterMetadata,
  command: DeleteTemplates,
): Change | undefined {
  const names = namesToDelete(metadata, metadata.componentTemplates, command);
  for (const [
    user,
    { composed_of, ignore_missing_component_templates: optional },
  ] of metadata.indexTemplates) {
    const needed = composed_of.find((part) => names.includes(part) && !optional?.includes(part));
    if (needed)
      throw illegalArgument(`component template [${needed}] is still in use by the index template [${user}]`);
  }
  return names.length > 0 ? { type: 'component_template_deleted', names } : undefined;
}

export function deleteIndexTemplates(
  metadata: ClusterMetadata,
  command: DeleteTemplates,
  { now }: Context,
): Change | undefined {
  const names = namesToDelete(metadata, metadata.indexTemplates, command);
  if (names.length === 0) return undefined;
  const change: Change = { type: 'index_template_deleted', names };
  checkDataStreamsKeepTemplates(metadata, applyChange(metadata, change, now));
  return change;
}

export function deleteLegacyTemplates(
  metadata: ClusterMetadata,
  command: DeleteTemplates,
): Change | undefined {
  const names = namesToDelete(metadata, metadata.legacyTemplates, command);
  return names.length > 0 ? { type: 'legacy_template_deleted', names } : undefined;
}

function templateMissing(name: string): AnnalError {
  return new AnnalError('index_template_missing_exception', `there is no template [${name}]`);
}

function namesToDelete(
  metadata: ClusterMetadata,
  templates: ReadonlyMap<string, unknown>,
  { patterns }: DeleteTemplates,
): string[] {
  checkBlocks(metadata, [], 'metadata_write');
  const names = patterns.flatMap((pattern) => {
    const matching = [...templates.keys()].filter((name) => matchesWildcard(pattern, name));
    if (matching.length === 0 && pattern !== '*') throw templateMissing(pattern);
    return matching;
  });
  return [...new Set(names)];
}
