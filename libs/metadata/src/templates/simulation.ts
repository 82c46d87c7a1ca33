import { illegalArgument } from '#errors';
import type { Micros } from '#events';
import { aliasFor } from '../aliases/alias-rules';
import type { Context } from '../commands/context';
import { backingContent } from '../data-streams/backing-index';
import { applyChange } from '../events/metadata-event';
import { firstDefinition } from '../indices/new-index';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { IndexTemplate, TemplateContent } from '../state/templates';
import { contentOf } from './composition';
import { indexTemplateFor, overlap } from './matching';
import { putIndexTemplate, type PutTemplate } from './put-templates';

export interface Simulation {
  content: TemplateContent;
  /** The other templates, legacy ones first, that fit some of the same names. */
  overlapping: { name: string; index_patterns: string[] }[];
}

/** The metadata as it would be with a template put. Refuses what putting it would refuse. */
export function withIndexTemplate(
  metadata: ClusterMetadata,
  put: PutTemplate<IndexTemplate>,
  context: Context,
): ClusterMetadata {
  return applyChange(metadata, putIndexTemplate(metadata, put, context), context.now);
}

/** What an index of this name would be given, or undefined if no composable template fits. */
export function simulateIndex(metadata: ClusterMetadata, index: string, now: Micros): Simulation | undefined {
  const winner = indexTemplateFor(metadata, index);
  if (!winner) return undefined;
  const { content, overlapping } = simulateTemplate(metadata, winner.name);
  const aliases = content.aliases?.map((alias) => aliasFor(alias, index, now));
  return { content: { ...content, aliases }, overlapping };
}

export function simulateTemplate(metadata: ClusterMetadata, name: string): Simulation {
  const template = metadata.indexTemplates.get(name);
  if (!template) throw illegalArgument(`there is no index template [${name}] to simulate`);
  const content = contentOf(metadata, template);
  const timestampField = template.data_stream?.timestamp_field.name;
  const { mappings } = firstDefinition(timestampField ? backingContent(content, timestampField) : content);
  const others = [
    ...metadata.legacyTemplates,
    ...[...metadata.indexTemplates].filter(([key]) => key !== name),
  ];
  const overlapping = others
    .filter(([, other]) => overlap(template, other))
    .map(([key, { index_patterns }]) => ({ name: key, index_patterns }));
  return { content: { ...content, mappings }, overlapping };
}
