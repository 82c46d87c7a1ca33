import { illegalArgument, unsupported } from '#errors';
import { isJsonObject, type JsonValue } from '#json';
import { INDEX_SETTINGS } from '#settings';
import { MATCH_NONE } from '../compound/all-or-none';
import { isScalar } from '../dsl/dsl-object';
import { readQuery } from '../dsl/query-body';
import type { Query } from '../query';
import { creatingQuery } from '../query-error';
import type { QueryParser, QueryReader } from '../query-parser';

export const terms: QueryReader = (body, parser) =>
  readQuery(body, 'terms', (options) => {
    if (options.oneOf('value_type', ['default', 'bitmap']) === 'bitmap')
      throw unsupported('[value_type: bitmap] in [terms]');
    const [name, other] = options.remainingKeys();
    if (!name) throw options.error('needs the name of a field');
    if (other !== undefined) throw options.error(`takes one field, and has both [${name}] and [${other}]`);
    const values = options.value(name);
    if (isJsonObject(values)) throw unsupported('a terms lookup in this place', 'list the values');
    if (!Array.isArray(values) || !values.every(isScalar)) {
      throw options.error(`needs a list of strings, numbers or booleans for [${name}]`);
    }
    return anyValue(name, values, parser);
  });

export const ids: QueryReader = (body, parser) =>
  readQuery(body, 'ids', (options) => anyValue('_id', options.strings('values') ?? [], parser));

function anyValue(name: string, values: JsonValue[], parser: QueryParser): Query {
  const limit = INDEX_SETTINGS.number(parser.context.settings, 'index.max_terms_count');
  return creatingQuery(() => {
    if (values.length > limit) {
      throw illegalArgument(
        `a query of ${values.length} terms is past the limit [index.max_terms_count] of ${limit}`,
      );
    }
    return parser.field(name)?.terms(values) ?? MATCH_NONE;
  });
}
