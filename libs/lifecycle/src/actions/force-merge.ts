import type { Action } from './action';
import { checkNotWriteIndex } from './shared-steps';

/** Segments have one format, so `index_codec` is kept and has no effect, like the setting `index.codec`. */
export const forceMerge: Action<{ max_num_segments: number; index_codec?: string }> = {
  phases: ['hot', 'warm'],
  followsRollover: true,
  parse: (options) => ({
    max_num_segments: options.integer('max_num_segments', 1) ?? options.missing('max_num_segments'),
    index_codec: options.oneOf('index_codec', ['best_compression']),
  }),
  steps: ({ max_num_segments: segments }) => [
    checkNotWriteIndex,
    {
      name: 'forcemerge',
      observe: ({ index }, shards) => shards.merge(index, segments),
      describe: () => ({ message: `merging each shard down to ${segments} segments` }),
    },
  ],
};
