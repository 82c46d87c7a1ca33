import { resolveDateMathName } from '#dates';
import { illegalArgument } from '#errors';
import type { JsonObject } from '#json';
import { applySettings, INDEX_SETTINGS, type SettingsUpdate } from '#settings';
import { checkAliasesOf } from '../aliases/alias-rules';
import type { Context } from '../commands/context';
import type { NewIndex } from '../events/index-events';
import { applyChange, type Change } from '../events/metadata-event';
import { checkNewName } from '../names/valid-names';
import type { Alias } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { composeContents } from '../templates/composition';
import { templatesFor } from '../templates/matching';
import { planIndex } from './new-index';

/** What a request says of a new index. It overrides the templates, and a null setting undoes theirs. */
export interface IndexRequest {
  settings?: SettingsUpdate;
  mappings?: JsonObject;
  aliases?: Alias[];
}

export function createIndex(
  metadata: ClusterMetadata,
  command: IndexRequest & { name: string },
  context: Context,
): Change {
  const index = planFromTemplates(metadata, command.name, command, context);
  const change: Change = { type: 'index_created', ...index };
  checkAliasesOf(applyChange(metadata, change, context.now), index.aliases);
  return change;
}

/** The facts of a new index outside any data stream, from the templates that fit its name and from the request. */
export function planFromTemplates(
  metadata: ClusterMetadata,
  providedName: string,
  { settings = {}, mappings, aliases }: IndexRequest,
  context: Context,
): NewIndex {
  const name = resolveDateMathName(providedName, context.now);
  checkNewName(metadata, name);
  INDEX_SETTINGS.validate(settings);
  const { winner, content: inherited } = templatesFor(metadata, name, settings['index.hidden'] === 'true');
  if (winner?.template.data_stream) {
    throw illegalArgument(
      `[${name}] fits the template [${winner.name}], which only makes data streams; use PUT /_data_stream/${name}`,
    );
  }
  const content = {
    ...composeContents([inherited, { mappings, aliases }]),
    settings: applySettings(inherited.settings ?? {}, settings),
  };
  return planIndex(metadata, providedName, content, context);
}
