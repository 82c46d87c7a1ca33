import { parseJson, type JsonValue } from '#json';
import { DslObject } from '../dsl/dsl-object';
import type { QueryReader } from '../query-parser';

export const wrapper: QueryReader = (body, parser) => parser.parse(unwrap(body));

/** The query that a `wrapper` holds in base64. */
export function unwrap(body: JsonValue): JsonValue {
  const encoded = DslObject.read(
    body,
    'wrapper',
    (options) => options.string('query') ?? options.missing('query'),
  );
  return parseJson(Buffer.from(encoded, 'base64').toString());
}
