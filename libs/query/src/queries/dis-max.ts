import { bestOf } from '../compound/dis-max-query';
import { readQuery, readTieBreaker } from '../dsl/query-body';
import type { QueryReader } from '../query-parser';

export const disMax: QueryReader = (body, parser) =>
  readQuery(body, 'dis_max', (options) => {
    const queries = options.list('queries') ?? options.missing('queries');
    return bestOf(
      queries.map((query) => parser.parse(query)),
      readTieBreaker(options) ?? 0,
    );
  });
