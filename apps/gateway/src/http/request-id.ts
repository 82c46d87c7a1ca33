import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { FastifyRequest } from 'fastify';

/** Characters of a caller's id that are kept: room for any tracing scheme's, and too few to flood the log. */
const MAX_ID_LENGTH = 200;

function idIn(header: string | string[] | undefined): string | undefined {
  return header ? String(header).slice(0, MAX_ID_LENGTH) : undefined;
}

/** The caller's `X-Request-Id`, or a new one. */
export function requestIdOf({ headers }: Pick<IncomingMessage, 'headers'>): string {
  return idIn(headers['x-request-id']) ?? randomUUID();
}

/** What a log line says of its request. The query string is left out, since it may hold what was searched for. */
export function logFieldsOf({ id, headers, method, url }: FastifyRequest): object {
  return { request_id: id, opaque_id: idIn(headers['x-opaque-id']), method, path: url.split('?')[0] };
}
