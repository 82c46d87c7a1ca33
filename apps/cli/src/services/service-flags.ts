export interface NatsFlags {
  natsCa?: string;
  natsCert?: string;
  natsKey?: string;
  natsCreds?: string;
}

export interface ServiceFlags extends NatsFlags {
  pathRepo?: string[];
  set?: [string, string][];
  settingsFile?: string;
  logLevel: string;
}

export interface HttpFlags {
  host: string;
  port: number;
  insecure?: boolean;
  signingKey?: string;
  tlsCert?: string;
  tlsKey?: string;
}

export interface ServeFlags extends ServiceFlags, HttpFlags {
  data: string;
  nats?: string;
  natsPort?: number;
}

export interface SeparateServiceFlags extends ServiceFlags {
  nats: string;
}

export type GatewayFlags = SeparateServiceFlags & HttpFlags;

export interface DataNodeFlags extends SeparateServiceFlags {
  name: string;
  data: string;
  roles?: string[];
}
