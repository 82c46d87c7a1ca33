import { illegalArgument, messageOf } from '#errors';
import { isJsonObject, type JsonObject, type JsonValue } from '#json';
import { matchesWildcard } from '#notation';
import type { TemplateDefinition } from '../definition/definitions';

/** What a value looks like, in the words of `match_mapping_type`. */
export type DetectedType = 'object' | 'string' | 'long' | 'double' | 'boolean' | 'date';

const DEFAULT_TYPE_OF: Partial<Record<DetectedType, string>> = { string: 'text', double: 'float' };

type Test = (name: string, path: string) => boolean;

export class DynamicTemplate {
  private readonly tests: Test[] = [];

  /** Throws `illegal_argument_exception` for a bad regular expression. */
  constructor(private readonly definition: TemplateDefinition) {
    for (const key of ['match', 'unmatch', 'path_match', 'path_unmatch'] as const) {
      const pattern = definition[key];
      if (pattern === undefined) continue;
      const fits = definition.match_pattern
        ? regexTest(pattern)
        : (text: string) => matchesWildcard(pattern, text);
      this.tests.push((name, path) => fits(key.startsWith('path') ? path : name) !== key.endsWith('unmatch'));
    }
  }

  /** With no `detected` type, as for a null, any type will do. */
  matches(name: string, path: string, detected?: DetectedType): boolean {
    const { match_mapping_type: wanted = '*' } = this.definition;
    return (
      (wanted === '*' || wanted === (detected ?? wanted)) && this.tests.every((test) => test(name, path))
    );
  }

  mappingFor(name: string, detected: DetectedType): JsonObject {
    const type = DEFAULT_TYPE_OF[detected] ?? detected;
    const fill = (text: string): string =>
      text.replace(/\{(?:name|dynamic_type|dynamicType)\}/g, (slot) => (slot === '{name}' ? name : type));
    return { type, ...fillObject(this.definition.mapping, fill) };
  }
}

function fillObject(object: JsonObject, fill: (text: string) => string): JsonObject {
  return Object.fromEntries(
    Object.entries(object).map(([key, value]) => [fill(key), fillValue(value, fill)]),
  );
}

function fillValue(value: JsonValue, fill: (text: string) => string): JsonValue {
  if (Array.isArray(value)) return value.map((item) => fillValue(item, fill));
  if (isJsonObject(value)) return fillObject(value, fill);
  return typeof value === 'string' ? fill(value) : value;
}

function regexTest(pattern: string): (text: string) => boolean {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- large, and few mappings need it
  const { RE2JS } = require('re2js') as typeof import('re2js');
  try {
    const compiled = RE2JS.compile(pattern);
    return (text) => compiled.matches(text);
  } catch (error) {
    throw illegalArgument(
      `the pattern [${pattern}] of a dynamic template is not supported: ${messageOf(error)}`,
    );
  }
}
