import { AnnalError, illegalArgument } from '#errors';
import type { Settings } from '#events';
import { isWildcard, matchesWildcard } from '#notation';
import { applySettings, INDEX_SETTINGS, type SettingsUpdate } from '#settings';
import { checkBlocks } from '../blocks';
import type { Context } from '../commands/context';
import type { Change } from '../events/metadata-event';
import { checkStillBlocked } from '../snapshots/mount';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { type IndexMetadata, isOpen } from '../state/index-metadata';
import { checkLockKept } from './history-lock';
import { redefineEach } from './redefinition';
import { checkNamedExactly, resolveTarget, type Target } from './target';
import { mergedMappings } from './update-mappings';

const ADDABLE_BLOCKS = ['metadata', 'read', 'read_only', 'write'];

export function updateSettings(
  metadata: ClusterMetadata,
  command: { target: Target; settings: SettingsUpdate; preserveExisting?: boolean },
  { now }: Context,
): Change | undefined {
  const indices = resolveTarget(metadata, command.target, now);
  INDEX_SETTINGS.validate(command.settings);
  // A block could never be lifted if it stood in the way of that.
  const onlyBlocks = Object.keys(command.settings).every((name) => name.startsWith('index.blocks.'));
  checkBlocks(metadata, onlyBlocks ? [] : indices, 'metadata_write');
  const changed = redefineEach(indices, (index) => ({
    settings: updatedSettings(index, command.settings, command.preserveExisting),
  }));
  return changed.length > 0 ? { type: 'settings_changed', indices: changed } : undefined;
}

export function addBlock(
  metadata: ClusterMetadata,
  { target, block }: { target: Target; block: string },
  context: Context,
): Change | undefined {
  if (!ADDABLE_BLOCKS.includes(block)) {
    throw illegalArgument(`the block must be one of ${ADDABLE_BLOCKS.join(', ')}, not [${block}]`);
  }
  checkNamedExactly(metadata, target.expression);
  return updateSettings(metadata, { target, settings: { [`index.blocks.${block}`]: 'true' } }, context);
}

function updatedSettings(index: IndexMetadata, update: SettingsUpdate, preserveExisting = false): Settings {
  const current = index.definition.settings;
  const names = Object.keys(update).flatMap((name) =>
    isWildcard(name)
      ? Object.keys(current).filter((set) => matchesWildcard(name, set) && canChange(index, set))
      : name,
  );
  for (const name of names) checkCanChange(index, name);
  const effective = names.filter((name) => !(preserveExisting && name in current));
  const applied = applySettings(
    current,
    Object.fromEntries(effective.map((name) => [name, update[name] ?? null])),
  );
  const settings = applySettings({ 'index.number_of_replicas': '1' }, applied);
  checkLockKept(index, settings);
  if (index.mount) checkStillBlocked(index.name, settings);
  // The analyzers must still build, and the mappings still find them.
  mergedMappings({ ...index.definition, settings }, {});
  return settings;
}

function canChange(index: IndexMetadata, name: string): boolean {
  const { changes } = INDEX_SETTINGS.ruleOf(name);
  return changes === 'dynamic' || (changes === 'static' && !isOpen(index));
}

function checkCanChange(index: IndexMetadata, name: string): void {
  if (canChange(index, name)) return;
  if (INDEX_SETTINGS.ruleOf(name).changes === 'static') {
    throw illegalArgument(
      `[${name}] is not dynamic, so it cannot change on an open index; first POST /${index.name}/_close`,
    );
  }
  const type = isOpen(index) ? 'illegal_argument_exception' : 'settings_exception';
  throw new AnnalError(type, `[${name}] is final: it can only be given when an index is created`);
}
