import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { LOGGER } from '#platform';
import { logFieldsOf } from '../http/request-id';
import type { GatewayMetrics } from './gateway-metrics';

/** Counts each answered request, and logs it at the level `debug`. */
@Injectable()
export class RequestObserver implements OnModuleInit {
  private loading?: Promise<GatewayMetrics>;

  constructor(
    private readonly http: HttpAdapterHost,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Loaded after the first answer, so that start-up does not wait for the library. */
  get metrics(): Promise<GatewayMetrics> {
    return (this.loading ??= import('./gateway-metrics.js').then(
      ({ GatewayMetrics }) => new GatewayMetrics(),
    ));
  }

  onModuleInit(): void {
    this.http.httpAdapter.getInstance<FastifyInstance>().addHook('onResponse', (request, reply, proceed) => {
      this.observe(request, reply);
      proceed();
    });
  }

  private observe(request: FastifyRequest, { statusCode: status, elapsedTime: ms }: FastifyReply): void {
    const labels = { method: request.method, route: request.routeOptions.url ?? 'none', status };
    void this.metrics.then((metrics) => metrics.countRequest(labels, ms));
    if (this.logger.isLevelEnabled('debug')) {
      this.logger.debug({ ...logFieldsOf(request), status, ms }, 'a request was answered');
    }
  }
}
