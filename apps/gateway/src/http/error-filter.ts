import { type ArgumentsHost, Catch, type ExceptionFilter, Inject, NotFoundException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Logger } from 'pino';
import { isAnnalError } from '#errors';
import { LOGGER } from '#platform';
import { formOf, sendError } from './error-response';
import { noRoute } from './no-route';
import { sendReply } from './reply';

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
