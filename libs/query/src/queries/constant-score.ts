import { ConstantScoreQuery } from '../compound/constant-score-query';
import { readQuery } from '../dsl/query-body';
import type { QueryReader } from '../query-parser';

export const constantScore: QueryReader = (body, parser) =>
  readQuery(body, 'constant_score', (options) => {
    return new ConstantScoreQuery(parser.parse(options.value('filter') ?? options.missing('filter')));
  });
