import { Injectable, NotFoundException } from '@nestjs/common';
import { DiscoveryService, MetadataScanner, Reflector } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { actingFor } from '../access/caller';
import { Gatekeeper } from '../access/gatekeeper';
import { BodyBudget } from './body-budget';
import { formOf } from './error-response';
import { hasEmptyParameter, noRoute } from './no-route';
import { sendReply } from './reply';
import { readRequest, type RestRequest } from './rest-request';
import { accessOf, type Method, METHODS, ROUTE, type RouteDeclaration } from './route';

type Handler = (request: RestRequest<object, unknown>) => unknown;

const DECLARED = { isDeclared: true };

export interface DeclaredRoute extends RouteDeclaration {
  /** The names of its class and its method. */
  controller: string;
  name: string;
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
    private readonly gatekeeper: Gatekeeper,
    private readonly budget: BodyBudget,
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
      const handler = this.guarded(route);
      for (const { method, path } of route.paths) {
        const url = path.replace(/\{(\w+)\}/g, ':$1');
        server.route({ method, url, config: DECLARED, handler });
      }
    }
  }

  private guarded(route: DeclaredRoute): (incoming: FastifyRequest, reply: FastifyReply) => Promise<void> {
    const access = accessOf(route);
    return async (incoming, reply) => {
      if (hasEmptyParameter(incoming.params)) throw new NotFoundException();
      if (!access || !this.gatekeeper.requiresKeys) return this.serve(route, incoming, reply);
      const { index } = incoming.params as { index?: string };
      const caller = await this.gatekeeper.admit(access, incoming.headers.authorization, index);
      return actingFor(caller, () => this.serve(route, incoming, reply));
    };
  }

  private async serve(route: DeclaredRoute, incoming: FastifyRequest, reply: FastifyReply): Promise<void> {
    const reservation = this.budget.reserve();
    try {
      const request = await readRequest(route, incoming, reply, reservation);
      sendReply(reply, await route.handler(request), request.common);
    } finally {
      reservation.resize(0);
    }
    await reply;
  }

  private routesOf(controller: Record<string, Handler>): DeclaredRoute[] {
    return this.scanner.getAllMethodNames(Object.getPrototypeOf(controller)).flatMap((name) => {
      const declaration = this.reflector.get<RouteDeclaration | undefined>(ROUTE, controller[name]);
      if (!declaration) return [];
      const handler = controller[name].bind(controller);
      return [{ ...declaration, controller: controller.constructor.name, name, handler }];
    });
  }
}

/** A route that came in any other way, such as by Nest's `@Get`, would have no right and be open to all. */
export function refuseUndeclaredRoutes(server: FastifyInstance): void {
  server.addHook('onRoute', ({ url, config }) => {
    if (!config || !('isDeclared' in config))
      throw new Error(`${url} declares no right; serve it with @Route`);
  });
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
      config: DECLARED,
      handler: (request, reply) => sendReply(reply, noRoute(request, allowed), formOf(reply)),
    });
  }
}
