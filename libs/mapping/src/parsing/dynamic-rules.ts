import { DateFormat } from '#dates';
import { AnnalError } from '#errors';
import { type JsonObject, RawNumber, type SourceObject } from '#json';
import { joinPath, type PropertyDefinition, type RootDefinition } from '../definition/definitions';
import { normalProperty } from '../definition/normal-object';
import { DEFAULT_DATE_FORMAT } from '../definition/parameters';
import type { Scalar } from '../fields/mapped-field';
import type { ObjectNode } from '../mapping-tree';
import { type DetectedType, DynamicTemplate } from './dynamic-templates';

const DEFAULT_DATE_FORMATS = [DEFAULT_DATE_FORMAT, 'yyyy/MM/dd HH:mm:ss||yyyy/MM/dd||epoch_millis'];

const DEFAULT_MAPPINGS: Record<DetectedType, JsonObject> = {
  object: { type: 'object' },
  string: { type: 'text', fields: { keyword: { type: 'keyword', ignore_above: 256 } } },
  long: { type: 'long' },
  double: { type: 'float' },
  boolean: { type: 'boolean' },
  date: { type: 'date' },
};

const INTEGER = /^[+-]?\d{1,18}$/;
const DECIMAL = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?\s*$/;

/** Chooses the mapping of a field from its first value. */
export class DynamicRules {
  private readonly templates: DynamicTemplate[];
  private readonly dateFormats: DateFormat[];
  private readonly detectsNumbers: boolean;

  constructor(root: RootDefinition) {
    const {
      dynamic_templates = [],
      date_detection = true,
      dynamic_date_formats = DEFAULT_DATE_FORMATS,
    } = root;
    this.templates = dynamic_templates.map((named) => new DynamicTemplate(Object.values(named)[0]));
    this.dateFormats = date_detection ? dynamic_date_formats.map((pattern) => DateFormat.of(pattern)) : [];
    this.detectsNumbers = root.numeric_detection ?? false;
  }

  /** Gives nothing for a field that stays unmapped. Throws `strict_dynamic_mapping_exception`. */
  definitionFor(
    parent: ObjectNode,
    name: string,
    value: Scalar | SourceObject,
  ): PropertyDefinition | undefined {
    if (parent.dynamic === 'false') return undefined;
    if (parent.dynamic === 'strict') throw strictRefusal(parent, name);
    const path = joinPath(parent.path, name);
    const { type, format } = this.detect(value);
    const template = this.templates.find((candidate) => candidate.matches(name, path, type));
    if (!template && parent.dynamic === 'strict_allow_templates') throw strictRefusal(parent, name);
    if (!template && parent.dynamic === 'false_allow_templates') return undefined;
    const mapping = template?.mappingFor(name, type) ?? DEFAULT_MAPPINGS[type];
    const isDate = mapping.type === 'date' || mapping.type === 'date_nanos';
    const takesFormat =
      isDate && mapping.format === undefined && format !== undefined && format !== DEFAULT_DATE_FORMAT;
    return normalProperty(
      takesFormat ? { format, print_format: format.split('||')[0], ...mapping } : mapping,
      path,
    );
  }

  /** A null or an empty array maps nothing, but a strict object still refuses its name. */
  checkEmpty(parent: ObjectNode, name: string): void {
    if (!parent.dynamic.startsWith('strict')) return;
    const path = joinPath(parent.path, name);
    const isAllowed =
      parent.dynamic !== 'strict' && this.templates.some((template) => template.matches(name, path));
    if (!isAllowed) throw strictRefusal(parent, name);
  }

  private detect(value: Scalar | SourceObject): { type: DetectedType; format?: string } {
    if (value instanceof Map) return { type: 'object' };
    if (value instanceof RawNumber) return { type: value.isInteger ? 'long' : 'double' };
    if (typeof value === 'number') return { type: Number.isInteger(value) ? 'long' : 'double' };
    if (typeof value === 'boolean') return { type: 'boolean' };
    if (DECIMAL.test(value)) {
      if (!this.detectsNumbers) return { type: 'string' };
      return { type: INTEGER.test(value) ? 'long' : 'double' };
    }
    const format = this.dateFormats.find((candidate) => candidate.tryParse(value));
    return format ? { type: 'date', format: format.pattern } : { type: 'string' };
  }
}

function strictRefusal({ dynamic, path }: ObjectNode, name: string): AnnalError {
  return new AnnalError(
    'strict_dynamic_mapping_exception',
    `mapping set to ${dynamic}, so the new field [${name}] is not allowed within [${path || '_doc'}]; add it to the mapping first`,
  );
}
