import { illegalArgument } from '#errors';
import type { Settings } from '#events';
import { getOwn, isJsonObject, type JsonObject, type JsonValue, setOwn } from '#json';
import { compareNames, matchesWildcard } from '#notation';

/** Flat settings as a request gives them. Null resets a setting, or with a `*` in the name every one that fits. */
export type SettingsUpdate = Readonly<Record<string, string | string[] | null>>;

/** Reads any mix of the nested and the dotted form. Names that lack `prefix` are given it. */
export function flattenSettings(json: JsonValue | undefined, prefix = ''): SettingsUpdate {
  if (json === undefined || json === null) return {};
  if (!isJsonObject(json)) throw illegalArgument('[settings] must be an object');
  const flat = new Map<string, string | string[] | null>();
  const visit = (path: string, value: JsonValue): void => {
    if (isJsonObject(value)) {
      for (const [key, item] of Object.entries(value)) visit(`${path}.${key}`, item);
      return;
    }
    const name = path.startsWith(prefix) ? path : prefix + path;
    flat.set(name, Array.isArray(value) ? listOf(name, value) : value === null ? null : String(value));
  };
  for (const [key, value] of Object.entries(json)) visit(key, value);
  return Object.fromEntries(flat);
}

export function flattenIndexSettings(json: JsonValue | undefined): SettingsUpdate {
  return flattenSettings(json, 'index.');
}

/** The settings after an update, in the order of their names. */
export function applySettings(settings: Settings, update: SettingsUpdate): Settings {
  const resets = Object.keys(update).filter((name) => update[name] === null);
  const result = new Map(
    Object.entries(settings).filter(([name]) => !resets.some((reset) => matchesWildcard(reset, name))),
  );
  for (const [name, value] of Object.entries(update)) {
    if (value !== null) result.set(name, value);
  }
  return Object.fromEntries([...result].sort(([a], [b]) => compareNames(a, b)));
}

/** Settings for a response: nested, unless `flat`. Below a name that holds a value, the rest stays dotted. */
export function renderSettings(settings: Settings, flat = false): JsonObject {
  const names = Object.keys(settings).sort();
  const root: JsonObject = {};
  for (const name of names) {
    const path = flat ? [name] : name.split('.');
    let parent = root;
    while (path.length > 1) {
      const child = getOwn(parent, path[0]) ?? {};
      if (!isJsonObject(child)) break;
      setOwn(parent, path.shift()!, child);
      parent = child;
    }
    setOwn(parent, path.join('.'), settings[name]);
  }
  return root;
}

function listOf(name: string, values: JsonValue[]): string[] {
  if (values.some((value) => typeof value === 'object')) {
    throw illegalArgument(`the list in setting [${name}] may hold only strings, numbers and booleans`);
  }
  return values.map(String);
}
