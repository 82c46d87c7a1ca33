import type { FastifyRequest } from 'fastify';
import { Reply } from './reply';
import { type Method, METHODS } from './route';

/** Fastify lets `/{index}` match `/`, which is no route of ours. */
export function hasEmptyParameter(parameters: unknown): boolean {
  return Object.values(parameters as object).includes('');
}

/** The answer to a request that no route takes, in OpenSearch's form. */
export function noRoute(request: FastifyRequest, allowed = methodsFor(request)): Reply {
  const subject = `uri [${request.url}] and method [${request.method}]`;
  if (allowed.length === 0) return new Reply(400, { error: `no handler found for ${subject}` });
  const headers = { allow: allowed.join(',') };
  if (request.method === 'OPTIONS') return new Reply(200, undefined, headers);
  const error = `Incorrect HTTP method for ${subject}, allowed: [${allowed.join(', ')}]`;
  return new Reply(405, { error, status: 405 }, headers);
}

function methodsFor({ server, url }: FastifyRequest): Method[] {
  return METHODS.filter((method) => {
    const route = server.findRoute({ method, url });
    return route && !hasEmptyParameter(route.params);
  });
}
