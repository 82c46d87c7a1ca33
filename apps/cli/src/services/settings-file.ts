import { illegalArgument } from '#errors';
import { NodeSettings } from '#platform';
import { readNamedFile } from '../named-file';
import type { ServiceFlags } from './service-flags';

/** Those of `--settings-file`, and over them those of `--set`. */
export function readNodeSettings({ settingsFile, set = [] }: ServiceFlags): NodeSettings {
  const text = readNamedFile('--settings-file', settingsFile)?.toString() ?? '';
  return new NodeSettings([...parseSettingsFile(text), ...set]);
}

/** Reads `name=value` lines. An error names a line by its number alone, since it may hold a credential. */
export function parseSettingsFile(text: string): [string, string][] {
  return text.split(/\r\n?|\n/).flatMap((line, place): [string, string][] => {
    if (/^\s*(#|$)/.test(line)) return [];
    const match = /^\s*([\w-]+(?:\.[\w-]+)+)\s*=(.*)$/.exec(line);
    if (!match)
      throw illegalArgument(`line ${place + 1} of the settings file must look like some.name=value`);
    return [[match[1], match[2].trim()]];
  });
}
