import { unsupported } from '#errors';
import type { IndexDefinition } from '#events';
import type { Alias } from '../state/alias';

export function checkAliasFilter({ filter }: Alias, _definition: IndexDefinition): void {
  if (filter) throw unsupported('alias filters');
}
