import { resolveDateMathName } from '#dates';
import { illegalArgument } from '#errors';
import { checkAliasesOf } from '../aliases/alias-rules';
import { checkBlocks } from '../blocks';
import type { Context } from '../commands/context';
import { backingIndexName, numberedName, planBackingIndex } from '../data-streams/backing-index';
import { referenceTo } from '../events/index-events';
import { applyChange, type Change } from '../events/metadata-event';
import type { Rollover } from '../events/rollover-events';
import { type IndexRequest, planFromTemplates } from '../indices/create-index';
import { namesOf } from '../names/name-table';
import { writeTargetOf } from '../names/write-target';
import type { Alias } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { DataStream } from '../state/data-stream';
import type { IndexMetadata } from '../state/index-metadata';
import { templatesFor } from '../templates/matching';
import type { RolloverConditions } from './conditions';

export interface RolloverOrder extends IndexRequest {
  /** An alias or a data stream. */
  name: string;
  /** Default: the old index's name with its number raised. */
  newIndex?: string;
}

export interface RollOver extends RolloverOrder {
  /** The uuid of the index whose figures were judged. If another takes the writes by now, nothing is done. */
  from?: string;
  metConditions?: RolloverConditions;
}

type Succession = Pick<Rollover, 'new_index' | 'old_alias' | 'generation'>;

export function rollOver(
  metadata: ClusterMetadata,
  command: RollOver,
  context: Context,
): Change<'rolled_over'> | undefined {
  const target = resolveDateMathName(command.name, context.now);
  const kind = namesOf(metadata).get(target)?.kind;
  if (kind === undefined || kind === 'index') {
    const problem = kind ? 'is an index' : 'does not exist';
    throw illegalArgument(`rollover target [${target}] ${problem}; name an alias or a data stream`);
  }
  const { index, alias, dataStream } = writeTargetOf(metadata, target)!;
  if (command.from !== undefined && command.from !== index.uuid) return undefined;
  checkBlocks(metadata, [index], 'metadata_write');
  const succession = dataStream
    ? succeedInStream(metadata, dataStream, command, context)
    : succeedInAlias(metadata, index, alias!, command, context);
  const change: Change<'rolled_over'> = {
    type: 'rolled_over',
    target: dataStream?.name ?? target,
    old_index: referenceTo(index),
    met_conditions: command.metConditions ?? {},
    ...succession,
  };
  checkAliasesOf(applyChange(metadata, change, context.now), succession.new_index.aliases);
  return change;
}

function succeedInStream(
  metadata: ClusterMetadata,
  stream: DataStream,
  { newIndex, settings = {}, mappings = {}, aliases = [] }: RolloverOrder,
  context: Context,
): Succession {
  if (newIndex !== undefined || Object.keys({ ...settings, ...mappings }).length + aliases.length > 0) {
    throw illegalArgument(
      `the rollover of data stream [${stream.name}] takes no index name, settings, mappings or aliases; ` +
        'change its template instead',
    );
  }
  let generation = stream.generation + 1;
  // An index that was restored, or taken out of the stream, may hold the next name.
  while (namesOf(metadata).has(backingIndexName(stream.name, generation))) generation++;
  return { generation, new_index: planBackingIndex(metadata, { ...stream, generation }, context) };
}

function succeedInAlias(
  metadata: ClusterMetadata,
  old: IndexMetadata,
  alias: Alias,
  order: RolloverOrder,
  context: Context,
): Succession {
  const index = planFromTemplates(metadata, order.newIndex ?? nextName(old), order, context);
  const { content } = templatesFor(metadata, index.index, false);
  if (content.aliases?.some(({ name }) => name === alias.name)) {
    throw illegalArgument(
      `a template gives the rollover alias [${alias.name}] to every index like [${index.index}]; ` +
        'take the alias out of the template, since the rollover moves it',
    );
  }
  const others = index.aliases.filter(({ name }) => name !== alias.name);
  return {
    new_index: { ...index, aliases: [...others, alias] },
    old_alias: alias.is_write_index ? { ...alias, is_write_index: false } : undefined,
  };
}

/** The name is counted on as it was provided, so that its date math is worked out anew. */
function nextName({ name, providedName }: IndexMetadata): string {
  const match = /^(.*)-(\d+)(>?)$/.exec(providedName);
  if (!match) {
    throw illegalArgument(
      `the name of [${name}] does not end in a dash and a number, so name the new index: POST /{alias}/_rollover/{new index}`,
    );
  }
  const [, stem, number, closing] = match;
  return numberedName(stem, BigInt(number) + 1n) + closing;
}
