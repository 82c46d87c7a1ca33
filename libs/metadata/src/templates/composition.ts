import type { Settings } from '#events';
import { getOwn, isJsonObject, type JsonObject, type JsonValue, setOwn } from '#json';
import { applySettings } from '#settings';
import { aliasesByName } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { IndexTemplate, TemplateContent } from '../state/templates';

/** What an index template gives: its components in order, and then its own content. */
export function contentOf(metadata: ClusterMetadata, template: IndexTemplate): TemplateContent {
  const components = template.composed_of.map(
    (name) => metadata.componentTemplates.get(name)?.template ?? {},
  );
  return composeContents([...components, template.template ?? {}]);
}

/**
 * Lays contents over each other, the later over the earlier. A field's mapping is replaced whole, or, as between
 * legacy templates, parameter by parameter.
 */
export function composeContents(
  contents: readonly TemplateContent[],
  fields: 'replace' | 'blend' = 'replace',
): TemplateContent {
  const overlay = (below: JsonObject, above: JsonObject) => overlayMappings(below, above, fields === 'blend');
  return {
    settings: contents.reduce<Settings>((below, { settings = {} }) => applySettings(below, settings), {}),
    mappings: contents.map(({ mappings = {} }) => mappings).reduce(overlay, {}),
    aliases: [...aliasesByName(contents.flatMap(({ aliases = [] }) => aliases)).values()],
    lifecycle: contents.reduce<TemplateContent['lifecycle']>(
      (below, { lifecycle }) => (lifecycle ? { ...below, ...lifecycle } : below),
      undefined,
    ),
  };
}

function overlayMappings(below: JsonObject, above: JsonObject, blend: boolean): JsonObject {
  return overlayKeys(below, above, (key, lower, upper) => {
    if (key === 'dynamic_templates' && Array.isArray(lower) && Array.isArray(upper)) {
      const nameOf = (entry: JsonValue) => (isJsonObject(entry) ? Object.keys(entry)[0] : entry);
      return [...new Map([...lower, ...upper].map((entry) => [nameOf(entry), entry])).values()];
    }
    if (!isJsonObject(lower) || !isJsonObject(upper)) return upper;
    if (key !== 'properties') return overlayMappings(lower, upper, blend);
    return overlayProperties(expandDots(lower, blend), expandDots(upper, blend), blend);
  });
}

function overlayProperties(below: JsonObject, above: JsonObject, blend: boolean): JsonObject {
  return overlayKeys(below, above, (_name, lower, upper) => {
    if (!isJsonObject(lower) || !isJsonObject(upper)) return upper;
    return blend || (holdsFields(lower) && holdsFields(upper)) ? overlayMappings(lower, upper, blend) : upper;
  });
}

/** Writes `a.b` as `b` inside `a`, so that both spellings of a field meet. */
function expandDots(properties: JsonObject, blend: boolean): JsonObject {
  if (!Object.keys(properties).some((name) => name.includes('.'))) return properties;
  return Object.entries(properties).reduce<JsonObject>((expanded, [path, field]) => {
    const [outermost, ...inner] = path.split('.');
    const nested = inner.reduceRight((child, name) => ({ properties: { [name]: child } }), field);
    return overlayProperties(expanded, { [outermost]: nested }, blend);
  }, {});
}

function holdsFields({ type }: JsonObject): boolean {
  return type === undefined || type === 'object' || type === 'nested';
}

function overlayKeys(
  below: JsonObject,
  above: JsonObject,
  combine: (key: string, lower: JsonValue, upper: JsonValue) => JsonValue,
): JsonObject {
  const result = { ...below };
  for (const [key, upper] of Object.entries(above)) {
    const lower = getOwn(below, key);
    setOwn(result, key, lower === undefined ? upper : combine(key, lower, upper));
  }
  return result;
}
