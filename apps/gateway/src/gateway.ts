import { randomBytes } from 'node:crypto';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance } from 'fastify';
import type { SigningKey } from '#audit';
import { nestLogger, type Platform, PlatformModule, type RunningService } from '#platform';
import { ClearedView } from './access/cleared-view';
import { SiteCheck } from './access/site-check';
import { Signer } from './audit/signer';
import { GatewayIdentity } from './gateway-identity';
import { GatewayModule } from './gateway.module';
import { createHttpAdapter, type TlsIdentity } from './http/adapter';
import { refuseUndeclaredRoutes, Router } from './http/router';

export interface GatewayOptions {
  host: string;
  /** 0 picks a free one. */
  port: number;
  /** Unique among the gateways. Default: a random one. */
  name?: string;
  /** Without one, checkpoints are refused. */
  signingKey?: SigningKey;
  /** With one, it speaks HTTPS alone. */
  tls?: TlsIdentity;
  /** Whether a request may have any `Host` though there are no keys. Default: false. */
  insecure?: boolean;
}

export interface RunningGateway extends RunningService {
  /** Such as `http://127.0.0.1:9200`. */
  url: string;
}

/** Serves the REST API. Rejects with Node's own error, such as `EADDRINUSE`, if it cannot listen. */
export async function startGateway(platform: Platform, options: GatewayOptions): Promise<RunningGateway> {
  const { host, port, name = `gateway-${randomBytes(4).toString('hex')}`, signingKey } = options;
  const providers = [
    { provide: GatewayIdentity, useValue: new GatewayIdentity(name, host) },
    { provide: Signer, useValue: new Signer(signingKey) },
  ];
  const imports = [PlatformModule.of(platform, new ClearedView(platform.metadata))];
  const root = { module: GatewayModule, global: true, imports, providers, exports: providers };
  const adapter = createHttpAdapter(platform.nodeSettings, options.tls);
  refuseUndeclaredRoutes(adapter.getInstance());
  refuseOtherSites(adapter.getInstance(), platform, options);
  const application = await NestFactory.create<NestFastifyApplication>(root, adapter, {
    logger: nestLogger(platform.logger),
    abortOnError: false,
    bodyParser: false,
  });
  try {
    await application.init();
    application.get(Router).mount(adapter.getInstance());
    // Nest's own `listen` would log a failure, which the caller explains better.
    const address = await adapter.getInstance().listen({ port, host });
    return { url: address.replace('[::]', '[::1]'), close: () => application.close() };
  } catch (error) {
    await application.close();
    throw error;
  }
}

function refuseOtherSites(
  server: FastifyInstance,
  { nodeSettings, metadata }: Platform,
  { insecure }: GatewayOptions,
): void {
  const sites = new SiteCheck(nodeSettings);
  server.addHook('onRequest', ({ headers }, _reply, proceed) => {
    if (!insecure && !metadata.current.apiKeys) sites.checkHost(headers.host);
    sites.checkOrigin(headers);
    proceed();
  });
}
