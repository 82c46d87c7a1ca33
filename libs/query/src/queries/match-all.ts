import { MATCH_ALL, MATCH_NONE } from '../compound/all-or-none';
import { readQuery } from '../dsl/query-body';
import type { QueryReader } from '../query-parser';

export const matchAll: QueryReader = (body) => readQuery(body, 'match_all', () => MATCH_ALL);

export const matchNone: QueryReader = (body) => readQuery(body, 'match_none', () => MATCH_NONE);
