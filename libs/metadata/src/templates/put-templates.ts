import { AnnalError, illegalArgument } from '#errors';
import { aliasFor, checkAlias } from '../aliases/alias-rules';
import { checkBlocks } from '../blocks';
import type { Context } from '../commands/context';
import { backingContent } from '../data-streams/backing-index';
import { applyChange, type Change } from '../events/metadata-event';
import { firstDefinition } from '../indices/new-index';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { ComponentTemplate, IndexTemplate, LegacyTemplate, TemplateContent } from '../state/templates';
import { contentOf } from './composition';
import { indexTemplateFor, overlap, priorityOf } from './matching';

export interface PutTemplate<Template> {
  name: string;
  template: Template;
  /** Whether a template of that name must not exist yet. */
  create?: boolean;
}

export function putComponentTemplate(
  metadata: ClusterMetadata,
  command: PutTemplate<ComponentTemplate>,
  context: Context,
): Change {
  const { name, template } = command;
  checkPut(metadata, metadata.componentTemplates, command);
  checkContent(template.template, context);
  const change: Change = { type: 'component_template_stored', name, template };
  const next = applyChange(metadata, change, context.now);
  for (const [user, indexTemplate] of next.indexTemplates) {
    if (indexTemplate.composed_of.includes(name)) checkComposition(next, user, indexTemplate, context);
  }
  return change;
}

export function putIndexTemplate(
  metadata: ClusterMetadata,
  command: PutTemplate<IndexTemplate>,
  context: Context,
): Change {
  const { name, template } = command;
  checkPut(metadata, metadata.indexTemplates, command);
  checkPatterns(name, template.index_patterns);
  const optional = template.ignore_missing_component_templates ?? [];
  const missing = template.composed_of.filter(
    (part) => !metadata.componentTemplates.has(part) && !optional.includes(part),
  );
  if (missing.length > 0) {
    throw invalidTemplate(
      name,
      `the component templates [${missing.join(', ')}] do not exist; create them first`,
    );
  }
  checkPriority(metadata, name, template);
  checkComposition(metadata, name, template, context);
  const change: Change = { type: 'index_template_stored', name, template };
  checkDataStreamsKeepTemplates(metadata, applyChange(metadata, change, context.now));
  return change;
}

export function putLegacyTemplate(
  metadata: ClusterMetadata,
  command: PutTemplate<LegacyTemplate>,
  context: Context,
): Change {
  const { name, template } = command;
  checkPut(metadata, metadata.legacyTemplates, command);
  checkPatterns(name, template.index_patterns);
  checkNotHidingAll(name, template.index_patterns, template.template);
  checkContent(template.template, context);
  return { type: 'legacy_template_stored', name, template };
}

/** A data stream needs a template at each rollover. */
export function checkDataStreamsKeepTemplates(before: ClusterMetadata, after: ClusterMetadata): void {
  const hasTemplate = (metadata: ClusterMetadata, name: string) =>
    indexTemplateFor(metadata, name)?.template.data_stream;
  const orphans = [...after.dataStreams.keys()].filter(
    (name) => hasTemplate(before, name) && !hasTemplate(after, name),
  );
  if (orphans.length === 0) return;
  throw illegalArgument(
    `the data streams [${orphans.join(', ')}] would be left without a data stream template; delete them first`,
  );
}

function checkPut(
  metadata: ClusterMetadata,
  existing: ReadonlyMap<string, unknown>,
  { name, create }: PutTemplate<unknown>,
): void {
  checkBlocks(metadata, [], 'metadata_write');
  if (create && existing.has(name)) throw illegalArgument(`template [${name}] already exists`);
  if (/[ ,#*]|^_|^$/.test(name) || name !== name.toLowerCase()) {
    throw invalidTemplate(
      name,
      "its name must be lowercase, hold no space, ',', '#' or '*', and not start with '_'",
    );
  }
}

function checkPatterns(name: string, patterns: string[]): void {
  const unfit = patterns.find((pattern) => /[\\/?"<>| ,#:]|^_|^$/.test(pattern));
  if (unfit !== undefined) throw invalidTemplate(name, `no index can have a name that fits [${unfit}]`);
}

function checkPriority(metadata: ClusterMetadata, name: string, template: IndexTemplate): void {
  const priority = priorityOf(template);
  const rivals = [...metadata.indexTemplates]
    .filter(([key, other]) => key !== name && priorityOf(other) === priority && overlap(template, other))
    .map(([key]) => key);
  if (rivals.length === 0) return;
  throw illegalArgument(
    `index template [${name}] fits some of the same names as [${rivals.join(', ')}], at the same priority ` +
      `[${priority}]; give it another priority`,
  );
}

function checkComposition(
  metadata: ClusterMetadata,
  name: string,
  template: IndexTemplate,
  context: Context,
): void {
  const content = contentOf(metadata, template);
  checkNotHidingAll(name, template.index_patterns, content);
  if (content.lifecycle && !template.data_stream) {
    throw invalidTemplate(name, 'only a template with [data_stream] can have a [lifecycle]');
  }
  try {
    const timestampField = template.data_stream?.timestamp_field.name;
    checkContent(
      timestampField ? { ...content, ...backingContent(content, timestampField) } : content,
      context,
    );
  } catch (error) {
    if (!(error instanceof AnnalError) || error.type === 'settings_exception') throw error;
    const reason = `index template [${name}] with its components gives an invalid index: ${error.message}`;
    throw new AnnalError('illegal_argument_exception', reason, {}, error);
  }
}

function checkNotHidingAll(name: string, patterns: string[], { settings }: TemplateContent): void {
  if (patterns.includes('*') && settings?.['index.hidden'] !== undefined) {
    throw invalidTemplate(name, 'a template for every index cannot set [index.hidden]');
  }
}

function checkContent(content: TemplateContent, { now }: Context): void {
  firstDefinition(content);
  for (const alias of content.aliases ?? []) checkAlias(aliasFor(alias, 'index', now));
}

function invalidTemplate(name: string, problem: string): AnnalError {
  return new AnnalError('invalid_index_template_exception', `template [${name}] is invalid: ${problem}`);
}
