import { changeOf, type Command, dataStreamOf } from '#metadata';
import type { Action, Step } from './action';
import { awaitRelease } from './release';

const deletion: Step = {
  name: 'delete',
  waitsFor: awaitRelease,
  decide(situation) {
    const { metadata, index } = situation;
    const stream = dataStreamOf(metadata, index);
    // As in Elasticsearch, a data stream goes with its only index.
    const command: Command =
      stream?.indices.length === 1
        ? { type: 'delete_data_streams', streams: { expression: stream.name } }
        : { type: 'delete_indices', target: { expression: index.name } };
    return { change: changeOf(metadata, command, situation) };
  },
};

export const deleteIndex: Action<{ delete_searchable_snapshot: boolean }> = {
  phases: ['delete'],
  parse: (options) => ({ delete_searchable_snapshot: options.boolean('delete_searchable_snapshot') ?? true }),
  steps: () => [deletion],
};
