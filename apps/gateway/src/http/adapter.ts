import type { Socket } from 'node:net';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { illegalArgument } from '#errors';
import type { NodeSettings } from '#platform';
import { Arrival, MAX_HEADER_BYTES } from './arrival';
import { sendError } from './error-response';
import { requestIdOf } from './request-id';
import { METHODS } from './route';

/** A certificate chain and its private key, as PEM. */
export interface TlsIdentity {
  cert: Buffer;
  key: Buffer;
}

export function createHttpAdapter(settings: NodeSettings, tls?: TlsIdentity): FastifyAdapter {
  const arrival = new Arrival(settings);
  const limits = arrival.serverOptions;
  const adapter = new FastifyAdapter({
    ...(tls ? { https: { ...limits, ...tls } } : { http: limits }),
    requestTimeout: arrival.time,
    clientErrorHandler: (fault: Error, socket: Socket) => arrival.refuse(fault, socket),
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
