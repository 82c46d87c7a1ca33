import { Injectable, NotFoundException } from '@nestjs/common';
import { DiscoveryService, MetadataScanner, Reflector } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { sendReply } from './reply';
import { readRequest, type RestRequest } from './rest-request';
import { ROUTE, type RouteDeclaration } from './route';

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
    for (const route of this.routes()) {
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

/** Fastify lets `/{index}` match `/`, which is no route of ours. */
export function hasEmptyParameter(parameters: unknown): boolean {
  return Object.values(parameters as object).includes('');
}
