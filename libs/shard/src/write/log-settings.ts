import type { IndexDefinition } from '#events';

export function compressesLog(definition: IndexDefinition | undefined): boolean {
  return definition?.settings['index.log.compression'] !== 'none';
}
