import type { DynamicModule, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { MicroserviceOptions } from '@nestjs/microservices';
import { BusServer, KeepErrorsFilter } from '#transport';
import { nestLogger } from './nest-logger';
import { type Platform, PlatformModule, type RunningService } from './platform';

export interface RunningMicroservice extends RunningService {
  /** One of its providers, for work that must wait until the address is served. */
  get<T>(provider: Type<T>): T;
}

class MicroserviceRoot {}

/**
 * Serves a module's `@MessagePattern` handlers at a bus address, with `PlatformModule` in scope. The module's
 * start-up hooks run before the first call arrives, and its shutdown hooks after the last.
 */
export async function startMicroservice(
  module: Type | DynamicModule,
  address: string,
  platform: Platform,
): Promise<RunningMicroservice> {
  const root = { module: MicroserviceRoot, imports: [PlatformModule.of(platform), module] };
  const service = await NestFactory.createMicroservice<MicroserviceOptions>(root, {
    strategy: new BusServer(platform.bus, address, platform.logger),
    logger: nestLogger(platform.logger),
    abortOnError: false,
  });
  service.useGlobalFilters(new KeepErrorsFilter());
  await service.listen();
  return { get: (provider) => service.get(provider), close: () => service.close() };
}
