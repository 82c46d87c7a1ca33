import { Injectable, NotFoundException } from '@nestjs/common';
import { DiscoveryService, MetadataScanner, Reflector } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { formOf } from './error-response';
import { hasEmptyParameter, noRoute } from './no-route';
import { sendReply } from './reply';
import { readRequest, type RestRequest } from './rest-request';
import { type Method, METHODS, ROUTE, type RouteDeclaration } from './route';

type Handler = (request: RestRequest<object, unknown>) => unknown;

export interface DeclaredRoute extends RouteDeclaration {
  handler: Handler;
}

/**
 * Finds the `@Route` methods of all controllers and serves them. Nest's own router gives a method one HTTP
 * verb, and its pipeline costs more than a whole read by id.
 */
@Injectable()
export class Router {
  constructor(
    private readonly discovery: DiscoveryService,
    private readonly scanner: MetadataScanner,
    private readonly reflector: Reflector,
  ) {}

  routes(): DeclaredRoute[] {
    return this.discovery.getControllers().flatMap(({ instance }) => this.routesOf(instance));
  }

  mount(server: FastifyInstance): void {
    const routes = this.routes();
    refuseOtherMethods(
      server,
      routes.flatMap(({ paths }) => paths),
    );
    for (const route of routes) {
      for (const { method, path } of route.paths) {
        const url = path.replace(/\{(\w+)\}/g, ':$1');
        server.route({ method, url, handler: (request, reply) => serve(route, request, reply) });
      }
    }
  }

  private routesOf(controller: Record<string, Handler>): DeclaredRoute[] {
    return this.scanner.getAllMethodNames(Object.getPrototypeOf(controller)).flatMap((name) => {
      const declaration = this.reflector.get<RouteDeclaration | undefined>(ROUTE, controller[name]);
      return declaration ? [{ ...declaration, handler: controller[name].bind(controller) }] : [];
    });
  }
}

async function serve(route: DeclaredRoute, incoming: FastifyRequest, reply: FastifyReply): Promise<void> {
  if (hasEmptyParameter(incoming.params)) throw new NotFoundException();
  const request = await readRequest(route, incoming, reply);
  sendReply(reply, await route.handler(request), request.common);
  await reply;
}

/** Otherwise `GET /_bulk` would be read as a request for an index of that name. */
function refuseOtherMethods(server: FastifyInstance, paths: RouteDeclaration['paths']): void {
  const fixedPaths = new Set(paths.map(({ path }) => path).filter((path) => !path.includes('{')));
  for (const url of fixedPaths) {
    const allowed = paths.filter(({ path }) => path === url).map(({ method }) => method);
    const others = [...METHODS, 'OPTIONS'].filter((method) => !allowed.includes(method as Method));
    server.route({
      method: others,
      url,
      handler: (request, reply) => sendReply(reply, noRoute(request, allowed), formOf(reply)),
    });
  }
}
