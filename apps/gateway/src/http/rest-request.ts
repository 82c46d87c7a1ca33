import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { AnnalError, illegalArgument } from '#errors';
import { isJsonObject, parseJson } from '#json';
import type { Reservation } from './body-budget';
import { readBodyText } from './body-text';
import type { CommonParameters } from './common-parameters';
import { bindCommonParameters, bindParameters, parametersOf } from './query-string';
import type { RouteOptions } from './route';
import { bindBody } from './shape';

/** A request that fits its route's declaration. */
export class RestRequest<Query = object, Body = undefined> {
  private abandoned?: AbortController;

  constructor(
    readonly method: string,
    /** The decoded parts of the path, by their names in the route. One that the path lacks is undefined. */
    readonly path: Readonly<Record<string, string>>,
    readonly query: Query,
    readonly common: CommonParameters,
    readonly headers: IncomingHttpHeaders,
    readonly body: Body,
    /** The body before it was parsed, or empty. */
    readonly text: string,
    private readonly response: ServerResponse,
  ) {}

  /** Aborts when the client goes away before it has its answer. It is made on first use, as that takes time. */
  get signal(): AbortSignal {
    if (!this.abandoned) {
      const abandoned = (this.abandoned = new AbortController());
      const check = (): void => {
        if (this.response.writableEnded) return;
        abandoned.abort(new AnnalError('task_cancelled_exception', 'the client closed the connection'));
      };
      if (this.response.destroyed) check();
      else this.response.once('close', check);
    }
    return this.abandoned.signal;
  }
}

export async function readRequest(
  route: RouteOptions,
  incoming: FastifyRequest,
  reply: FastifyReply,
  reservation: Reservation,
): Promise<RestRequest<object, unknown>> {
  const { method, url, headers } = incoming;
  const parameters = parametersOf(incoming);
  const common = bindCommonParameters(parameters);
  const shapes = Array.isArray(route.query) ? route.query : route.query ? [route.query] : [];
  const query = bindParameters(shapes, parameters, url);
  const text = await readBodyText(incoming.raw, common, reservation);
  const body = bodyOf(route, text, incoming);
  const path = incoming.params as Record<string, string>;
  return new RestRequest(method, path, query, common, headers, body, text, reply.raw);
}

function bodyOf(route: RouteOptions, text: string, { method, url }: FastifyRequest): unknown {
  const blank = !/\S/.test(text);
  if (!route.body) {
    if (blank) return undefined;
    throw illegalArgument(`request [${method} ${url.split('?')[0]}] does not support having a body`);
  }
  if (blank && route.bodyRequired) throw new AnnalError('parse_exception', 'request body is required');
  if (route.body === 'text') return text;
  const value = blank ? {} : parseJson(text);
  if (route.body !== 'json') return bindBody(route.body, value, route.bodyErrorType);
  if (isJsonObject(value)) return value;
  throw new AnnalError(route.bodyErrorType ?? 'x_content_parse_exception', 'the body must be a JSON object');
}
