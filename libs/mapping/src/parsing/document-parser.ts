import { type AnnalError, illegalArgument, isAnnalError } from '#errors';
import type { Settings } from '#events';
import { type SourceObject, type SourceValue, stringifyJson } from '#json';
import { splitName } from '../definition/normal-object';
import { DOC_COUNT_FIELD, IGNORED_FIELD, isReservedName } from '../fields/built-in-fields';
import { MappedField, type Scalar } from '../fields/mapped-field';
import { describeExcess, limitOf } from '../limits';
import { mappingError } from '../mapping-error';
import { type MappingNode, ObjectNode } from '../mapping-tree';
import type { FieldValue, ParsedDocument, ParsedRow } from '../parsed-document';
import type { DynamicRules } from './dynamic-rules';
import { NewFields } from './new-fields';
import { checkTermLengths, needsTermCheck } from './term-limit';

/** What parsing needs of a mapping. */
export interface ParsingRules {
  root: ObjectNode;
  settings: Settings;
  dynamic: DynamicRules;
  /** The values of constant_keyword fields, by the nested path of the rows that get them. */
  constants: Map<string | undefined, FieldValue[]>;
  /** Set for the backing index of a data stream. */
  timestampField?: string;
}

/** A row that is still being filled. */
interface OpenRow {
  nestedPath?: string;
  values: FieldValue[];
  parent?: OpenRow;
  /** Whether its values go on to the root row through `include_in_parent` or `include_in_root`. */
  reachesRoot: boolean;
}

/** How much of a refused value an error quotes. */
const PREVIEW_CHARS = 100;

/** Turns one source into rows. */
export class DocumentParser {
  private readonly rows: ParsedRow[] = [];
  private readonly rootRow: OpenRow = {
    nestedPath: undefined,
    values: [],
    parent: undefined,
    reachesRoot: true,
  };
  private newFields?: NewFields;
  private isCopying = false;

  constructor(private readonly rules: ParsingRules) {}

  parse(source: SourceObject): ParsedDocument {
    const { root, timestampField } = this.rules;
    if (root.enabled) this.members(root, source, this.rootRow);
    if (timestampField !== undefined) this.checkTimestamp(timestampField);
    this.close(this.rootRow);
    return this.newFields
      ? { rows: this.rows, dynamicMappings: this.newFields.toMappings(root) }
      : { rows: this.rows };
  }

  private members(object: ObjectNode, source: SourceObject, row: OpenRow): void {
    for (const [key, value] of source) {
      const child = object.children.get(key);
      if (child) this.value(child, value, row);
      else this.unknownMember(object, key, value, row);
    }
  }

  private value(node: MappingNode, value: SourceValue, row: OpenRow): void {
    if (Array.isArray(value)) {
      for (const item of value) this.value(node, item, row);
    } else if (node instanceof MappedField) {
      if (value instanceof Map) {
        if (node.ignoresMalformed) return;
        throw malformed(node, value, illegalArgument('expected a value, not an object'));
      }
      this.field(node, value, row);
      if (node.copyTo.length > 0 && !this.isCopying) this.copy(node, value, row);
    } else if (node instanceof ObjectNode) {
      if (node.enabled && value !== null) this.object(node, value, row);
    } else {
      throw mappingError(`cannot write to the field alias [${node.name}]; write to [${node.targetName}]`);
    }
  }

  private field(field: MappedField, given: Scalar | null, row: OpenRow): void {
    const value = given ?? field.nullValue;
    const stored = value === undefined ? undefined : this.store(field, value);
    if (stored !== undefined && field.target) {
      if (typeof stored === 'string' && needsTermCheck(field.target, stored) && field.family !== 'binary') {
        checkTermLengths(field.target, stored);
      }
      row.values.push({ field: field.target, value: stored });
    }
    for (const multiField of field.multiFields) this.field(multiField, given, row);
  }

  private store(field: MappedField, value: Scalar): FieldValue['value'] | undefined {
    try {
      return field.store(value);
    } catch (error) {
      if (!isAnnalError(error)) throw error;
      if (!field.ignoresMalformed) throw malformed(field, value, error);
      this.field(IGNORED_FIELD, field.name, this.rootRow);
      return undefined;
    }
  }

  private object(object: ObjectNode, value: SourceValue, row: OpenRow): void {
    if (!(value instanceof Map)) {
      throw mappingError(`[${object.path}] is mapped as an object, but has the value ${preview(value)}`);
    }
    if (object.nested) this.nestedObject(object, value, row);
    else this.members(object, value, row);
  }

  private nestedObject(object: ObjectNode, source: SourceObject, parent: OpenRow): void {
    const { include_in_parent = false, include_in_root = false } = object.definition;
    const throughParent = include_in_parent && parent.reachesRoot;
    const row: OpenRow = {
      nestedPath: object.path,
      values: [],
      parent,
      reachesRoot: throughParent || include_in_root,
    };
    this.members(object, source, row);
    this.close(row);
    if (include_in_parent) for (const value of row.values) parent.values.push(value);
    if (include_in_root && !throughParent) for (const value of row.values) this.rootRow.values.push(value);
    const { settings } = this.rules;
    if (this.rows.length > limitOf(settings, 'nested_objects'))
      throw mappingError(describeExcess(settings, 'nested_objects'));
  }

  private close({ nestedPath, values }: OpenRow): void {
    const { constants } = this.rules;
    if (constants.size > 0) values.push(...(constants.get(nestedPath) ?? []));
    this.rows.push(nestedPath === undefined ? { values } : { nestedPath, values });
  }

  /** A key that is not in the mapping as it stands: a dotted name, a built-in field or a new field. */
  private unknownMember(object: ObjectNode, key: string, value: SourceValue, row: OpenRow): void {
    const names = key === '' || key.includes('.') ? namesOf(key, object) : [key];
    if (object === this.rules.root && isReservedName(names[0])) return this.builtIn(key, value);
    const parent = this.descend(object, names);
    if (!parent) return;
    if (parent.rowPath !== row.nestedPath) {
      throw mappingError(
        `the dotted name [${key}] leads into the nested field [${parent.rowPath}]; write it as an object`,
      );
    }
    this.member(parent, names[names.length - 1], value, row);
  }

  private builtIn(key: string, value: SourceValue): void {
    if (key !== DOC_COUNT_FIELD.name) {
      throw mappingError(
        `[${key}] is a built-in field and cannot be at the top level of a document; rename it, or use the request's parameters`,
      );
    }
    if (Array.isArray(value)) throw mappingError(`[${key}] must be one positive integer`);
    this.value(DOC_COUNT_FIELD, value, this.rootRow);
  }

  /** The object that holds the last of `names`, or nothing if what is in it is not indexed. */
  private descend(start: ObjectNode, names: string[]): ObjectNode | undefined {
    let object = start;
    for (let i = 0; i < names.length - 1; i++) {
      const child = object.children.get(names[i]) ?? this.map(object, names[i], new Map());
      if (!child) return undefined;
      if (!(child instanceof ObjectNode)) {
        throw mappingError(
          `cannot add [${names.join('.')}], since [${child.name}] is not mapped as an object`,
        );
      }
      if (!child.enabled) return undefined;
      object = child;
    }
    return object;
  }

  private member(parent: ObjectNode, name: string, value: SourceValue, row: OpenRow): void {
    const known = parent.children.get(name);
    if (known) {
      this.value(known, value, row);
    } else if (Array.isArray(value) && value.length > 0) {
      for (const item of value) this.member(parent, name, item, row);
    } else if (value === null || Array.isArray(value)) {
      this.rules.dynamic.checkEmpty(parent, name);
    } else {
      const added = this.map(parent, name, value);
      if (added) this.value(added, value, row);
    }
  }

  /** Maps a new field, unless the object's `dynamic` mode leaves it out. */
  private map(parent: ObjectNode, name: string, value: Scalar | SourceObject): MappingNode | undefined {
    const definition = this.rules.dynamic.definitionFor(parent, name, value);
    if (!definition) return undefined;
    this.newFields ??= new NewFields(this.rules.settings);
    return this.newFields.add(parent, name, definition);
  }

  private copy(field: MappedField, value: Scalar | null, row: OpenRow): void {
    const { root } = this.rules;
    this.isCopying = true;
    for (const target of field.copyTo) {
      const names = namesOf(target, root);
      const parent = this.descend(root, names);
      if (!parent) continue;
      let targetRow: OpenRow | undefined = row;
      while (targetRow && targetRow.nestedPath !== parent.rowPath) targetRow = targetRow.parent;
      if (!targetRow)
        throw mappingError(
          `[copy_to] of field [${field.name}] leads into the nested field [${parent.rowPath}]`,
        );
      this.member(parent, names[names.length - 1], value, targetRow);
    }
    this.isCopying = false;
  }

  private checkTimestamp(name: string): void {
    let count = 0;
    for (const { field } of this.rootRow.values) if (field.name === name) count++;
    if (count === 1) return;
    const cause = illegalArgument(
      `a document of a data stream needs exactly one date in its timestamp field [${name}]`,
    );
    throw mappingError(`failed to parse: ${cause.message}`, cause);
  }
}

function namesOf(key: string, object: ObjectNode): string[] {
  try {
    return splitName(key, object.path);
  } catch (error) {
    throw isAnnalError(error) ? mappingError(`failed to parse: ${error.message}`, error) : error;
  }
}

function malformed(field: MappedField, value: SourceValue, cause: AnnalError): AnnalError {
  return mappingError(
    `failed to parse field [${field.name}] of type [${field.type}], with the value ${preview(value)}`,
    cause,
  );
}

function preview(value: SourceValue): string {
  const text = stringifyJson(value);
  return text.length > PREVIEW_CHARS ? `${text.slice(0, PREVIEW_CHARS)}…` : text;
}
