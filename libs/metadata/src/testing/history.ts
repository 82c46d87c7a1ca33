import { AnnalError } from '#errors';
import { decide } from '../commands/command';
import { decodeMetadataEvent, encodeMetadataEvent, evolve } from '../events/metadata-event';
import { EMPTY_METADATA } from '../state/cluster-metadata';

/** 2031-04-05T06:00:00Z, in microseconds. */
export const START = Date.UTC(2031, 3, 5, 6) * 1000;
export const DAY = 86_400_000_000;

/** A history of the metadata stream. Each event goes through its bytes, as in a replay. */
export class History {
  metadata = EMPTY_METADATA;
  now = START;
  lines = [];

  /** Decides a command and applies its event, which it gives. */
  when(command) {
    const event = decide(this.metadata, command, { id: `c${this.lines.length + 1}` }, this.now);
    if (!event) return undefined;
    const bytes = encodeMetadataEvent(event);
    this.lines.push(bytes.toString());
    this.metadata = evolve(this.metadata, decodeMetadataEvent(bytes));
    return decodeMetadataEvent(bytes);
  }

  /** The refusal of a command, as `type: reason`. */
  refusalOf(command) {
    return refusalOf(() => this.when(command));
  }

  index(name) {
    return this.metadata.indices.get(name);
  }

  aliasesOf(name) {
    return [...(this.index(name) ?? this.metadata.dataStreams.get(name)).aliases.values()];
  }
}

export function given(...commands) {
  const history = new History();
  for (const command of commands) history.when(command);
  return history;
}

export function refusalOf(attempt) {
  try {
    attempt();
  } catch (error) {
    if (error instanceof AnnalError) return `${error.type}: ${error.message}`;
    throw error;
  }
  return 'not refused';
}

export const node = (name) => ({ type: 'register_node', node: { name, roles: ['data'], attributes: {} } });
export const create = (name, rest = {}) => ({ type: 'create_index', name, ...rest });
export const aliased = (name, ...aliases) =>
  create(name, { aliases: aliases.map((alias) => (typeof alias === 'string' ? { name: alias } : alias)) });
export const on = (type, expression, rest = {}) => ({ type, target: { expression }, ...rest });
export const clusterSettings = (persistent) => ({
  type: 'update_cluster_settings',
  persistent,
  transient: {},
});
export const template = (name, pattern, rest = {}) => ({
  type: 'put_index_template',
  name,
  template: { index_patterns: [pattern], composed_of: [], ...rest },
});
export const streamTemplate = (name, pattern, rest = {}) =>
  template(name, pattern, { data_stream: { timestamp_field: { name: '@timestamp' } }, ...rest });
export const stream = (name) => ({ type: 'create_data_stream', name });
export const rollOver = (name, rest = {}) => ({ type: 'roll_over', name, ...rest });
export const aliasActions = (...actions) => ({ type: 'update_aliases', actions });
export const addAlias = (index, name, rest = {}) => ({
  action: 'add',
  indices: [index],
  aliases: [{ name, ...rest }],
});
export const removeAlias = (index, name, rest = {}) => ({
  action: 'remove',
  indices: [index],
  aliases: [name],
  ...rest,
});
