import { AnnalError, illegalArgument } from '#errors';
import type { AliasAction } from '#metadata';
import { Flag, List, Nested, NestedList, Text } from '../http';
import { AliasBody, aliasOf } from './alias-forms';

class IndexNames {
  @Text() index?: string;
  @List() indices?: string[];
}

export class AddBody extends AliasBody {
  @Text() index?: string;
  @List() indices?: string[];
  @Text() alias?: string;
  @List() aliases?: string[];
}

class RemoveBody extends IndexNames {
  @Text() alias?: string;
  @List() aliases?: string[];
  @Flag() must_exist?: boolean;
}

class ActionBody {
  @Nested(AddBody) add?: AddBody;
  @Nested(RemoveBody) remove?: RemoveBody;
  @Nested(IndexNames) remove_index?: IndexNames;
}

export class AliasActionsBody {
  @NestedList(ActionBody) actions?: ActionBody[];
}

export function aliasActionsOf({ actions = [] }: AliasActionsBody): AliasAction[] {
  if (actions.length === 0) throw illegalArgument('[actions] must hold at least one action');
  return actions.map(({ add, remove, remove_index }): AliasAction => {
    if ([add, remove, remove_index].filter(Boolean).length !== 1) {
      throw malformed('each of the [actions] must be exactly one of [add], [remove] and [remove_index]');
    }
    if (add) return addActionOf(add);
    if (!remove) return { action: 'remove_index', indices: indicesOf(remove_index!) };
    return {
      action: 'remove',
      indices: indicesOf(remove),
      aliases: aliasNamesOf(remove),
      mustExist: remove.must_exist,
    };
  });
}

export function addActionOf(body: AddBody): AliasAction {
  return {
    action: 'add',
    indices: indicesOf(body),
    aliases: aliasNamesOf(body).map((name) => aliasOf(name, body)),
  };
}

function indicesOf({ index, indices }: IndexNames): string[] {
  return oneOrMany(index, indices, '[index] and [indices]');
}

function aliasNamesOf({ alias, aliases }: AddBody | RemoveBody): string[] {
  return oneOrMany(alias, aliases, '[alias] and [aliases]');
}

function oneOrMany(one: string | undefined, many: string[] | undefined, fields: string): string[] {
  const names = many ?? (one === undefined ? [] : [one]);
  if (names.length === 0 || names.includes('') || (one !== undefined && many)) {
    throw malformed(`an alias action needs exactly one of ${fields}, with no empty name`);
  }
  return names;
}

function malformed(reason: string): AnnalError {
  return new AnnalError('x_content_parse_exception', reason);
}
