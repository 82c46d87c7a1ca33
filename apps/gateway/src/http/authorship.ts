import { isUtf8 } from 'node:buffer';
import type { IncomingHttpHeaders } from 'node:http';

/** Who makes a change, and why. */
export interface Authorship {
  actor?: string;
  reason?: string;
}

export function authorshipOf(headers: IncomingHttpHeaders): Authorship {
  return { actor: textOf(headers['x-annal-actor']), reason: textOf(headers['x-annal-reason']) };
}

/** Node reads a header as Latin-1, and most clients send UTF-8. */
function textOf(header: string | string[] | undefined): string | undefined {
  if (!header) return undefined;
  const bytes = Buffer.from(String(header), 'latin1');
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}
