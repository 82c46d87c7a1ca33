import { unsupported } from '#errors';
import type { Micros } from '#events';

export function resolveDateMathName(name: string, _now: Micros): string {
  if (name.startsWith('<') && name.endsWith('>')) throw unsupported('date math in names');
  return name;
}
