import { readFile } from 'node:fs/promises';
import { illegalArgument, messageOf } from '#errors';
import { NodeSettings } from '#platform';
import type { ServiceFlags } from './service-flags';

/** Those of `--settings-file`, and over them those of `--set`. */
export async function readNodeSettings({ settingsFile, set = [] }: ServiceFlags): Promise<NodeSettings> {
  if (settingsFile === undefined) return new NodeSettings(set);
  const text = await readFile(settingsFile, 'utf8').catch((error: unknown) => {
    throw illegalArgument(`the settings file cannot be read: ${messageOf(error)}`);
  });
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
