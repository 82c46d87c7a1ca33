import { type ArgumentsHost, Catch, type ExceptionFilter, Inject, NotFoundException } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { isAnnalError } from '#errors';
import { LOGGER } from '#platform';
import { formOf, sendError } from './error-response';
import { Reply, sendReply } from './reply';
import { METHODS } from './route';
import { hasEmptyParameter } from './router';

/** Turns whatever a route throws into OpenSearch's error body. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(@Inject(LOGGER) private readonly logger: Logger) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<FastifyReply>();
    const { request } = response;
    if (error instanceof NotFoundException) return sendReply(response, noRoute(request), formOf(response));
    if (!isAnnalError(error)) {
      this.logger.error({ err: error, method: request.method, url: request.url }, 'a request failed');
    }
    sendError(response, error);
  }
}

function noRoute({ server, url, method }: FastifyRequest): Reply {
  const allowed = METHODS.filter((other) => {
    const route = server.findRoute({ method: other, url });
    return route && !hasEmptyParameter(route.params);
  });
  const subject = `uri [${url}] and method [${method}]`;
  if (allowed.length === 0) return new Reply(400, { error: `no handler found for ${subject}` });
  const headers = { allow: allowed.join(',') };
  if (method === 'OPTIONS') return new Reply(200, undefined, headers);
  const error = `Incorrect HTTP method for ${subject}, allowed: [${allowed.join(', ')}]`;
  return new Reply(405, { error, status: 405 }, headers);
}
