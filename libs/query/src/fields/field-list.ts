import { illegalArgument } from '#errors';
import { isWildcard } from '#notation';
import { MAX_CLAUSES, tooManyClauses } from '../limits';
import type { QueryParser } from '../query-parser';
import type { SearchField } from './search-field';

/** A field name or pattern with its boost, as in `title^2`. */
export interface FieldPattern {
  pattern: string;
  boost: number;
}

export interface BoostedField {
  field: SearchField;
  boost: number;
}

/** Reads a `fields` option. If it is empty, the index's `index.query.default_field` stands in, or else all fields. */
export function fieldPatterns(fields: string[] | undefined, parser: QueryParser): FieldPattern[] {
  const listed = fields?.length
    ? fields
    : [parser.context.settings['index.query.default_field'] ?? '*'].flat();
  const boosts = new Map(listed.map(splitBoost));
  return [...boosts].map(([pattern, boost]) => ({ pattern, boost }));
}

/** A search of all fields is lenient unless told otherwise, since most values suit only some types. */
export function coversAllFields(patterns: FieldPattern[]): boolean {
  return patterns.some(({ pattern }) => pattern === '*');
}

/** The mapped fields that the patterns name. Where a field has a twin with `suffix` after its name, it is the twin. */
export function resolveFields(
  patterns: FieldPattern[],
  parser: QueryParser,
  suffix?: string,
): BoostedField[] {
  const resolved = new Map<string, BoostedField>();
  for (const { pattern, boost } of patterns) {
    for (const field of fieldsOfPattern(pattern, parser, suffix)) {
      const { name } = field.type;
      resolved.set(name, { field, boost: boost * (resolved.get(name)?.boost ?? 1) });
    }
  }
  if (resolved.size > MAX_CLAUSES) throw tooManyClauses(`a search of ${resolved.size} fields`);
  return [...resolved.values()];
}

function fieldsOfPattern(pattern: string, parser: QueryParser, suffix?: string): Iterable<SearchField> {
  const fields = new Map<string, SearchField>();
  const isPattern = isWildcard(pattern);
  for (const name of isPattern ? parser.context.mapping.fieldsMatching(pattern) : [pattern]) {
    const field = (suffix === undefined ? undefined : parser.field(name + suffix)) ?? parser.field(name);
    if (field && (!isPattern || field.type.searchable)) fields.set(field.type.name, field);
  }
  return fields.values();
}

function splitBoost(text: string): [pattern: string, boost: number] {
  const at = text.indexOf('^');
  if (at < 0) return [text, 1];
  const boost = Number(text.slice(at + 1) || NaN);
  if (!(boost >= 0 && Number.isFinite(Math.fround(boost)))) {
    throw illegalArgument(
      `the boost in the field [${text}] must be a number that is not negative, as in title^2`,
    );
  }
  return [text.slice(0, at), boost];
}
