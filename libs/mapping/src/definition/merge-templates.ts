import { getOwn, isJsonObject, type JsonObject, type JsonValue, setOwn } from '#json';
import {
  isObjectDefinition,
  type ObjectDefinition,
  type PropertyDefinition,
  type RootDefinition,
} from './definitions';
import { withProperties } from './merge-properties';
import { normalRoot } from './normal-root';

/**
 * Lays one template's mapping over another's. Unlike an update, the later one wins every conflict: objects merge,
 * a field is replaced whole, and so is a dynamic template of the same name.
 */
export function mergeTemplateMappings(earlier: JsonObject, later: JsonObject): JsonObject {
  const [under, over] = [normalRoot(earlier), normalRoot(later)];
  const merged: RootDefinition = { ...under, ...over };
  if (under.properties && over.properties) merged.properties = Object.fromEntries(overlay(under, over));
  if (under._meta && over._meta) merged._meta = mergeDeeply(under._meta, over._meta);
  if (under.dynamic_templates && over.dynamic_templates) {
    const all = [...under.dynamic_templates, ...over.dynamic_templates];
    merged.dynamic_templates = [...new Map(all.map((item) => [Object.keys(item)[0], item])).values()];
  }
  return merged;
}

function overlay(under: ObjectDefinition, over: ObjectDefinition): Map<string, PropertyDefinition> {
  const properties = new Map(Object.entries(under.properties ?? {}));
  for (const [name, property] of Object.entries(over.properties ?? {})) {
    const covered = properties.get(name);
    if (covered && isObjectDefinition(covered) && isObjectDefinition(property)) {
      properties.set(name, withProperties({ ...covered, ...property }, overlay(covered, property)));
    } else {
      properties.set(name, property);
    }
  }
  return properties;
}

function mergeDeeply(under: JsonObject, over: JsonObject): JsonObject {
  const merged = { ...under };
  for (const [key, value] of Object.entries(over)) {
    const covered = getOwn(under, key);
    setOwn<JsonValue>(
      merged,
      key,
      isJsonObject(covered) && isJsonObject(value) ? mergeDeeply(covered, value) : value,
    );
  }
  return merged;
}
