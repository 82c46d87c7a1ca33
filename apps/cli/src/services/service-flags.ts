export interface ServiceFlags {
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
