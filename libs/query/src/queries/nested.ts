import { isJsonObject } from '#json';
import { MATCH_NONE } from '../compound/all-or-none';
import { NestedQuery, SCORE_MODES } from '../compound/nested-query';
import { readQuery } from '../dsl/query-body';
import { checkExpensiveAllowed } from '../query-context';
import { queryError } from '../query-error';
import type { QueryReader } from '../query-parser';

export const nested: QueryReader = (body, parser) =>
  readQuery(body, 'nested', (options) => {
    const path = options.string('path') ?? options.missing('path');
    checkExpensiveAllowed('nested', parser.context);
    const query = parser.parseNested(path, options.value('query') ?? options.missing('query'));
    const scoreMode = options.oneOf('score_mode', SCORE_MODES) ?? 'avg';
    const ignoreUnmapped = options.boolean('ignore_unmapped');
    const innerHits = options.value('inner_hits');
    if (innerHits !== undefined && !isJsonObject(innerHits))
      throw options.error('needs [inner_hits] to be an object');
    options.finish();

    const object = parser.context.mapping.object(path);
    if (!object && ignoreUnmapped) return MATCH_NONE;
    if (!object?.nested) {
      const advice = object ? 'map it with the type [nested]' : 'check the name, or set [ignore_unmapped]';
      throw queryError(
        `failed to create query: [nested] finds no nested field at the path [${path}]; ${advice}`,
      );
    }
    const parentPath = parser.nestedPath;
    if (parentPath !== undefined && !path.startsWith(`${parentPath}.`)) return MATCH_NONE;
    return new NestedQuery({ path, parentPath, query }, scoreMode, innerHits);
  });
