import { type Analyzer, Analyzers } from '#analysis';
import { isAnnalError } from '#errors';
import type { Settings } from '#events';
import type { JsonObject, JsonValue, SourceObject } from '#json';
import { isWildcard, matchesWildcard } from '#notation';
import type { FieldDefinition, RootDefinition } from './definition/definitions';
import type { MergeMode } from './definition/merge-properties';
import { mergeRoots } from './definition/merge-root';
import { normalRoot } from './definition/normal-root';
import { fetchValues } from './fetch-values';
import { FieldDirectory } from './field-directory';
import type { FieldType } from './field-type';
import { BUILT_IN_FIELDS } from './fields/built-in-fields';
import { KeywordField } from './fields/keyword-field';
import type { MappedField } from './fields/mapped-field';
import { TextField } from './fields/text-field';
import { checkLimits } from './limits';
import { mappingError } from './mapping-error';
import { ObjectNode, type ObjectType } from './mapping-tree';
import type { FieldValue, ParsedDocument } from './parsed-document';
import { DocumentParser, type ParsingRules } from './parsing/document-parser';
import { DynamicRules } from './parsing/dynamic-rules';
import { checkReferences } from './references';

export interface MappingSource {
  mappings: JsonObject;
  settings: Settings;
}

/** What responses may show of a source. The whole of it is kept in any case. */
export interface SourceOptions {
  enabled: boolean;
  includes: string[];
  excludes: string[];
}

/**
 * Checks an update and applies it. The result is the form that `GET _mapping`
 * shows. Throws `mapper_parsing_exception`, or `illegal_argument_exception` for a conflict or a limit.
 */
export function mergeMappings(
  current: JsonObject,
  update: JsonObject,
  settings: Settings,
  mode: MergeMode = 'explicit',
): JsonObject {
  const mappings = mergeRoots(normalRoot(current), normalRoot(update), mode);
  Mapping.of({ mappings, settings }).check();
  return mappings;
}

/** The same for a new index. As in OpenSearch, whatever cannot be read is a `mapper_parsing_exception` here. */
export function createMappings(given: JsonObject, settings: Settings): JsonObject {
  try {
    Mapping.of({ mappings: given, settings });
  } catch (error) {
    if (!isAnnalError(error, 'illegal_argument_exception', 'number_format_exception')) throw error;
    throw mappingError(`Failed to parse mapping: ${error.message}`, error);
  }
  return mergeMappings({}, given, settings);
}

/** The fields of an index at one version of its definition. It never changes. */
export class Mapping {
  private static readonly built = new WeakMap<MappingSource, Mapping>();

  readonly analyzers: Analyzers;
  readonly routingRequired: boolean;
  readonly source: SourceOptions;
  /** Each comes before the nested fields inside it. */
  readonly nestedPaths: string[];
  private readonly directory: FieldDirectory;
  private readonly rules: ParsingRules;
  private readonly sourcePathsByField = new Map<MappedField, string[]>();

  private constructor(
    definition: RootDefinition,
    readonly settings: Settings,
  ) {
    this.analyzers = Analyzers.of(settings);
    const root = new ObjectNode('', definition, { settings, analyzers: this.analyzers });
    this.directory = new FieldDirectory(root);
    this.routingRequired = definition._routing?.required ?? false;
    this.source = { enabled: true, includes: [], excludes: [], ...definition._source };
    this.nestedPaths = [...this.directory.objects.values()]
      .filter(({ nested }) => nested)
      .map(({ path }) => path);
    const stream = definition._data_stream_timestamp;
    this.rules = {
      root,
      settings,
      dynamic: new DynamicRules(definition),
      constants: constantsOf(this.directory),
      timestampField: stream?.enabled ? (stream.timestamp_field?.name ?? '@timestamp') : undefined,
    };
  }

  /** The same object gives the same mapping, so pass an index's definition itself and no copy of it. */
  static of(source: MappingSource): Mapping {
    let mapping = Mapping.built.get(source);
    if (!mapping) {
      mapping = new Mapping(normalRoot(source.mappings), source.settings);
      Mapping.built.set(source, mapping);
    }
    return mapping;
  }

  /** Throws unless the fields agree with each other and keep to the limits in the settings. */
  check(): void {
    checkReferences(this.directory, this.rules.timestampField);
    checkLimits(this.directory, this.settings);
  }

  /**
   * Depends on nothing but the mapping and the source. Throws `mapper_parsing_exception`,
   * `strict_dynamic_mapping_exception`, or `illegal_argument_exception` for a limit.
   */
  parse(source: SourceObject): ParsedDocument {
    return new DocumentParser(this.rules).parse(source);
  }

  /** A field, a multi-field, the target of an alias, or a built-in field. No segment holds `_index`. */
  field(name: string): FieldType | undefined {
    return this.resolve(name);
  }

  /** The names of fields and aliases that fit. Built-in fields fit only a pattern that starts with `_`. */
  fieldsMatching(pattern: string): string[] {
    if (!isWildcard(pattern)) return this.resolve(pattern) ? [pattern] : [];
    const { fields, aliases } = this.directory;
    const names = [
      ...fields.keys(),
      ...aliases.keys(),
      ...(pattern.startsWith('_') ? BUILT_IN_FIELDS.keys() : []),
    ];
    return names.filter((name) => matchesWildcard(pattern, name));
  }

  /** The mapping of one field or alias, as `GET _mapping` shows it. Built-in fields have none. */
  definitionOf(name: string): FieldDefinition | undefined {
    const alias = this.directory.aliases.get(name);
    return alias ? { type: 'alias', path: alias.targetName } : this.directory.fields.get(name)?.definition;
  }

  object(path: string): ObjectType | undefined {
    return this.directory.objects.get(path);
  }

  /** The fields at any depth inside an object. */
  fieldsUnder(path: string): FieldType[] {
    return [...this.directory.fields.values()].filter(({ name }) => name.startsWith(`${path}.`));
  }

  /** How the values of a text or keyword field became terms. */
  indexAnalyzer(name: string): Analyzer | undefined {
    const field = this.resolve(name);
    return field instanceof TextField || field instanceof KeywordField ? field.analyzer : undefined;
  }

  /** A field's values as the `fields` option shows them: also those that `copy_to` brings, in the source's order. */
  fetchValues(name: string, source: SourceObject, { format }: { format?: string } = {}): JsonValue[] {
    const field = this.resolve(name);
    return field ? fetchValues(field, this.sourcePaths(field), source, field.fetchFormat(format)) : [];
  }

  /** The same for `stored_fields`: none unless the field has `store` on. */
  storedValues(name: string, source: SourceObject): JsonValue[] {
    return this.resolve(name)?.stored ? this.fetchValues(name, source) : [];
  }

  /** A field's values without those that `copy_to` brings. */
  ownValues(name: string, source: SourceObject): JsonValue[] {
    const field = this.resolve(name);
    return field ? fetchValues(field, this.sourcePaths(field).slice(0, 1), source, field.fetchFormat()) : [];
  }

  private resolve(name: string): MappedField | undefined {
    const { fields, aliases } = this.directory;
    return fields.get(aliases.get(name)?.targetName ?? name) ?? BUILT_IN_FIELDS.get(name);
  }

  private sourcePaths(field: MappedField): string[] {
    let paths = this.sourcePathsByField.get(field);
    if (!paths) {
      const own = this.directory.multiFieldOwners.get(field.name) ?? field.name;
      const copiers = [...this.directory.fields.values()].filter(({ copyTo }) => copyTo.includes(own));
      paths = [own, ...copiers.map(({ name }) => name)];
      this.sourcePathsByField.set(field, paths);
    }
    return paths;
  }
}

function constantsOf({ fields }: FieldDirectory): ParsingRules['constants'] {
  const constants = new Map<string | undefined, FieldValue[]>();
  for (const { constant, target, nestedPath } of fields.values()) {
    if (constant === undefined || !target) continue;
    constants.set(nestedPath, [...(constants.get(nestedPath) ?? []), { field: target, value: constant }]);
  }
  return constants;
}
