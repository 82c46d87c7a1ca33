import { randomBytes } from 'node:crypto';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { SigningKey } from '#audit';
import { nestLogger, type Platform, PlatformModule, type RunningService } from '#platform';
import { Signer } from './audit/signer';
import { GatewayIdentity } from './gateway-identity';
import { GatewayModule } from './gateway.module';
import { createHttpAdapter } from './http/adapter';
import { Router } from './http/router';

export interface GatewayOptions {
  host: string;
  /** 0 picks a free one. */
  port: number;
  /** Unique among the gateways. Default: a random one. */
  name?: string;
  /** Without one, checkpoints are refused. */
  signingKey?: SigningKey;
}

export interface RunningGateway extends RunningService {
  /** Such as `http://127.0.0.1:9200`. */
  url: string;
}

/** Serves the REST API. Rejects with Node's own error, such as `EADDRINUSE`, if it cannot listen. */
export async function startGateway(
  platform: Platform,
  { host, port, name = `gateway-${randomBytes(4).toString('hex')}`, signingKey }: GatewayOptions,
): Promise<RunningGateway> {
  const providers = [
    { provide: GatewayIdentity, useValue: new GatewayIdentity(name, host) },
    { provide: Signer, useValue: new Signer(signingKey) },
  ];
  const imports = [PlatformModule.of(platform)];
  const root = { module: GatewayModule, global: true, imports, providers, exports: providers };
  const adapter = createHttpAdapter();
  const application = await NestFactory.create<NestFastifyApplication>(root, adapter, {
    logger: nestLogger(platform.logger),
    abortOnError: false,
    bodyParser: false,
  });
  try {
    await application.init();
    application.get(Router).mount(adapter.getInstance());
    await application.listen(port, host);
  } catch (error) {
    await application.close();
    throw error;
  }
  return { url: await application.getUrl(), close: () => application.close() };
}
