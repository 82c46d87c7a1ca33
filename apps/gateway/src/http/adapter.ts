import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { illegalArgument } from '#errors';
import { sendError } from './error-response';
import { requestIdOf } from './request-id';
import { METHODS } from './route';

/** Bytes of request line and headers: room for a list of some thousand index names, or a query in `source`. */
const MAX_HEADER_BYTES = 128 * 1024;
/** Milliseconds in which a request must arrive whole, since its body holds memory meanwhile: 100 MB at 350 KB/s. */
const ARRIVAL_TIMEOUT_MS = 300_000;

/** A certificate chain and its private key, as PEM. */
export interface TlsIdentity {
  cert: Buffer;
  key: Buffer;
}

export function createHttpAdapter(tls?: TlsIdentity): FastifyAdapter {
  const limits = { maxHeaderSize: MAX_HEADER_BYTES };
  const adapter = new FastifyAdapter({
    ...(tls ? { https: { ...limits, ...tls } } : { http: limits }),
    requestTimeout: ARRIVAL_TIMEOUT_MS,
    routerOptions: {
      maxParamLength: MAX_HEADER_BYTES,
      ignoreTrailingSlash: true,
      ignoreDuplicateSlashes: true,
    },
    exposeHeadRoutes: false,
    forceCloseConnections: true,
    skipMiddie: true,
    genReqId: requestIdOf,
    frameworkErrors: (_error: Error, request: FastifyRequest, reply: FastifyReply) => {
      sendError(reply, illegalArgument(`[${request.url}] is not a valid URL; write a percent sign as %25`));
    },
  });
  // Fastify is to leave every body unread: the router reads it, on any method, once it knows the route.
  const server = adapter.getInstance<FastifyInstance>();
  for (const method of METHODS) server.addHttpMethod(method, { hasBody: false, overrideExisting: true });
  return adapter;
}
