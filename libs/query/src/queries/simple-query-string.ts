import { illegalArgument } from '#errors';
import { MATCH_ALL, MATCH_NONE } from '../compound/all-or-none';
import { withMinimumShouldMatch } from '../compound/minimum-should-match';
import type { DslObject } from '../dsl/dsl-object';
import { readQuery } from '../dsl/query-body';
import type { QueryReader } from '../query-parser';
import { ClauseBuilder } from '../syntax/clause-builder';
import { readClauseOptions, readQueryText } from '../syntax/clause-options';
import { SIMPLE_FLAGS, SimpleSyntax, type SimpleFlag } from '../syntax/simple-syntax';

export const simpleQueryString: QueryReader = (body, parser) =>
  readQuery(body, 'simple_query_string', (options) => {
    const text = readQueryText(options);
    const shared = readClauseOptions(options, parser, options.strings('fields'));
    const build = new ClauseBuilder(parser, { ...shared, text: { ...shared.text, type: 'most_fields' } });
    const syntax = new SimpleSyntax(text, {
      build,
      flags: readFlags(options),
      operator: shared.text.operator ?? 'or',
    });
    const query = text.trim() === '*' ? MATCH_ALL : syntax.parse();
    return withMinimumShouldMatch(query ?? MATCH_NONE, options.string('minimum_should_match'));
  });

/** Names joined by `|`, or a number with a bit for each flag. */
function readFlags(options: DslObject): Set<SimpleFlag> {
  const flags = options.scalar('flags') ?? 'ALL';
  if (typeof flags === 'number') return new Set(SIMPLE_FLAGS.filter((_, bit) => flags & (1 << bit)));
  const names = (String(flags) || 'ALL').toUpperCase().split('|');
  return new Set(
    names.flatMap((name) => {
      if (name === 'ALL') return SIMPLE_FLAGS;
      const named = SIMPLE_FLAGS.filter((flag) => flag === (name === 'SLOP' ? 'NEAR' : name));
      if (named.length > 0 || name === 'NONE' || name === '') return named;
      throw illegalArgument(
        `[simple_query_string] has no flag [${name}]; there are ALL, NONE, ${SIMPLE_FLAGS.join(', ')}`,
      );
    }),
  );
}
