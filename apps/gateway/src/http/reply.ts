import type { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { indentJson, parseSource, stringifyJson } from '#json';
import { filterPaths } from '#source';
import type { CommonParameters } from './common-parameters';
import { jsonToYaml } from './yaml';

/** An answer with a status, headers or a media type of its own. */
export class Reply {
  /** `body` is a value for `stringifyJson`, or undefined for none. */
  constructor(
    readonly status: number,
    readonly body?: unknown,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {}

  /** A body that is sent as it is. */
  static content(body: string | Buffer | Readable, contentType = 'text/plain; charset=UTF-8'): Reply {
    return new Reply(200, body, { 'content-type': contentType });
  }
}

/** Sends what a handler returned, in the form that the common parameters ask for. */
export function sendReply(response: FastifyReply, result: unknown, common: CommonParameters): void {
  const { status, body, headers } = result instanceof Reply ? result : new Reply(200, result);
  // Elasticsearch's clients refuse to talk to a server that does not say this.
  response.code(status).header('x-elastic-product', 'Elasticsearch').headers(headers);
  const opaqueId = response.request.headers['x-opaque-id'];
  if (opaqueId) response.header('x-opaque-id', opaqueId);
  response.header('x-request-id', response.request.id);
  if (body === undefined || 'content-type' in headers) return void response.send(body);

  let json = stringifyJson(body);
  if (common.filter_path?.length) json = stringifyJson(filterPaths(parseSource(json), common.filter_path));
  if (wantsYaml(common, response.request.headers.accept)) {
    return void response.header('content-type', 'application/yaml').send(jsonToYaml(json));
  }
  response.header('content-type', 'application/json; charset=UTF-8');
  response.send(common.pretty ? `${indentJson(json)}\n` : json);
}

function wantsYaml({ format }: CommonParameters, accept: string | undefined): boolean {
  return format ? format === 'yaml' : accept === 'application/yaml';
}
