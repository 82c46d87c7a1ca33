import type { Query } from '../query';
import { NO_ROWS } from '../rows/row-sets';
import { ConstantWeight } from '../scoring/constant-weight';

export const MATCH_ALL: Query = {
  weight: async (_search, boost = 1) =>
    new ConstantWeight(MATCH_ALL, boost, { rows: async (segment, within) => within ?? segment.roots() }),
  describe: () => '*:*',
};

export const MATCH_NONE: Query = {
  weight: async () => new ConstantWeight(MATCH_NONE, 0, { rows: async () => NO_ROWS, cost: async () => 0 }),
  rulesOut: () => true,
  describe: () => 'MatchNoDocsQuery',
};
