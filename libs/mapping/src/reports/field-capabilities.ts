import type { JsonObject } from '#json';
import { sortedByName } from '../definition/definitions';
import type { Mapping } from '../mapping';
import { listedFields } from './listed-fields';

/** What one index can do with one field. */
interface Capability {
  index: string;
  type: string;
  searchable: boolean;
  aggregatable: boolean;
  meta?: JsonObject;
}

const UNUSABLE = { searchable: false, aggregatable: false };

/** The body of `_field_caps`, for mappings by the names of their indices. */
export function fieldCapabilities(
  mappings: Map<string, Mapping>,
  patterns: string[],
  includeUnmapped: boolean,
): JsonObject {
  const indices = [...mappings.keys()].sort();
  const byIndex = indices.map((index) => capabilitiesOf(index, mappings.get(index)!, patterns));
  const names = new Set(byIndex.flatMap((capabilities) => [...capabilities.keys()]));
  const fields = [...names].map((name): [string, JsonObject] => {
    const capabilities = indices.flatMap(
      (index, i) => byIndex[i].get(name) ?? (includeUnmapped ? { index, type: 'unmapped', ...UNUSABLE } : []),
    );
    return [name, describeField(capabilities)];
  });
  return { indices, fields: sortedByName(fields) };
}

/** The fields that fit, and the objects around them. */
function capabilitiesOf(index: string, mapping: Mapping, patterns: string[]): Map<string, Capability> {
  const capabilities = new Map<string, Capability>();
  for (const name of listedFields(mapping, patterns)) {
    const { type, indexed, aggregatable, meta } = mapping.field(name)!;
    capabilities.set(name, { index, type, searchable: indexed, aggregatable, meta });
    for (const { index: dot } of name.matchAll(/\./g)) {
      const object = mapping.object(name.slice(0, dot));
      if (object)
        capabilities.set(object.path, { index, type: object.nested ? 'nested' : 'object', ...UNUSABLE });
    }
  }
  return capabilities;
}

function describeField(capabilities: Capability[]): JsonObject {
  const types = new Set(capabilities.map(({ type }) => type));
  const described: JsonObject = {};
  for (const type of types) {
    const ofType = capabilities.filter((capability) => capability.type === type);
    described[type] = {
      type,
      ...describeAbility(ofType, 'searchable'),
      ...describeAbility(ofType, 'aggregatable'),
      ...(types.size > 1 && { indices: ofType.map(({ index }) => index) }),
      ...describeMeta(ofType),
    };
  }
  return described;
}

/** Where the indices disagree, those that lack the ability are named. */
function describeAbility(capabilities: Capability[], ability: 'searchable' | 'aggregatable'): JsonObject {
  const lacking = capabilities.filter((capability) => !capability[ability]).map(({ index }) => index);
  const disagree = lacking.length > 0 && lacking.length < capabilities.length;
  return { [ability]: lacking.length === 0, ...(disagree && { [`non_${ability}_indices`]: lacking }) };
}

function describeMeta(capabilities: Capability[]): JsonObject {
  const values = new Map<string, Set<string>>();
  for (const [key, value] of capabilities.flatMap(({ meta = {} }) => Object.entries(meta))) {
    values.set(key, (values.get(key) ?? new Set<string>()).add(String(value)));
  }
  return values.size > 0
    ? { meta: sortedByName([...values].map(([key, set]) => [key, [...set].sort()])) }
    : {};
}
