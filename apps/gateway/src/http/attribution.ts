import { isUtf8 } from 'node:buffer';
import type { IncomingHttpHeaders } from 'node:http';
import { checkAttribution } from '#bulk';
import { currentCaller } from '../access/caller';

/** Who makes a change and why, as the request's headers say. A key's name overrides what they claim. */
export function attributionOf(headers: IncomingHttpHeaders): { actor?: string; reason?: string } {
  return {
    actor: currentCaller()?.key.name ?? textOf(headers['x-annal-actor'], 'X-Annal-Actor'),
    reason: textOf(headers['x-annal-reason'], 'X-Annal-Reason'),
  };
}

/** Node reads a header as Latin-1. Most clients send UTF-8, and the others' Latin-1 is hardly ever valid as that. */
function textOf(value: string | string[] | undefined, name: string): string | undefined {
  if (!value) return undefined;
  const bytes = Buffer.from(String(value), 'latin1');
  return checkAttribution(bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1'), name);
}
