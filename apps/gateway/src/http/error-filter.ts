import { type ArgumentsHost, Catch, type ExceptionFilter, Inject, NotFoundException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Logger } from 'pino';
import { AnnalError, isAnnalError } from '#errors';
import { LOGGER } from '#platform';
import { formOf, sendError } from './error-response';
import { noRoute } from './no-route';
import { sendReply } from './reply';
import { logFieldsOf } from './request-id';

/** Turns whatever a route throws into OpenSearch's error body. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(@Inject(LOGGER) private readonly logger: Logger) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<FastifyReply>();
    const { request } = response;
    if (error instanceof NotFoundException) return sendReply(response, noRoute(request), formOf(response));
    sendError(response, error);
    if (!isAnnalError(error)) {
      this.logger.error({ ...logFieldsOf(request), err: error }, 'a request failed');
    } else if (response.statusCode >= 500) {
      this.logger.warn(
        { ...logFieldsOf(request), error: AnnalError.describe(error) },
        'a request could not be served',
      );
    }
  }
}
