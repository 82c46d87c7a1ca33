import { unsupported } from '#errors';
import { parseDuration, timerDelayOf } from '#notation';
import { type Environment, repositoryError, type RepositorySettings } from '../repository-type';

/** What may follow `{type}.client.{name}.` in a node setting. */
const CLIENT_SETTINGS = {
  s3: [
    'access_key',
    'secret_key',
    'session_token',
    'endpoint',
    'protocol',
    'region',
    'path_style_access',
    'disable_chunked_encoding',
    'max_connections',
    'max_retries',
    'connection_timeout',
    'read_timeout',
  ],
  azure: ['account', 'key', 'sas_token', 'endpoint', 'endpoint_suffix', 'max_retries', 'timeout'],
  // No request names a project, so `project_id` has no effect.
  gcs: ['credentials_file', 'endpoint', 'project_id', 'application_name', 'max_retries', 'read_timeout'],
  hdfs: ['uri', 'user', 'delegation_token', 'max_retries', 'read_timeout'],
};

type ClientType = keyof typeof CLIENT_SETTINGS;

/** Further attempts at a request. They ride out a lost connection, and still report an outage within seconds. */
export const DEFAULT_RETRIES = 3;
/** How long a connection may be silent, as in OpenSearch. */
export const DEFAULT_READ_TIMEOUT = '50s';

/** Refuses by name a node setting of a client that nothing reads. Other node settings pass. */
export function checkClientSetting(name: string): void {
  const [type, word, , ...rest] = name.split('.');
  if (word !== 'client' || !Object.hasOwn(CLIENT_SETTINGS, type)) return;
  const known = CLIENT_SETTINGS[type as ClientType];
  if (known.includes(rest.join('.'))) return;
  throw unsupported(
    `the node setting [${name}]`,
    `after ${type}.client.NAME. comes one of ${known.join(', ')}`,
  );
}

/** How to reach a service. No error repeats a value, which might be a credential set under the wrong name. */
export class ClientSettings {
  constructor(
    private readonly values: RepositorySettings,
    /** What stands before a name where the user wrote it. */
    private readonly prefix = '',
    private readonly overrides: RepositorySettings = {},
  ) {}

  /** The client that a repository's `client` setting names. The repository's own settings win. */
  static of(type: ClientType, settings: RepositorySettings, { nodeSettings }: Environment): ClientSettings {
    const prefix = `${type}.client.${settings.client ?? 'default'}.`;
    const values = nodeSettings.under(prefix);
    if (settings.client !== undefined && settings.client !== 'default' && Object.keys(values).length === 0) {
      throw repositoryError(
        `there is no client [${settings.client}]; define it with node settings ${prefix}*`,
      );
    }
    return new ClientSettings(values, prefix, settings);
  }

  text(name: string): string | undefined {
    return this.overrides[name] || this.values[name] || undefined;
  }

  /** The value in the node's settings, whatever the repository says. */
  ofNode(name: string): string | undefined {
    return this.values[name] || undefined;
  }

  required(name: string): string {
    return this.text(name) ?? this.refuse(name, 'must be set, on every node');
  }

  choice<Word extends string>(name: string, words: readonly Word[]): Word | undefined {
    const value = this.text(name)?.toLowerCase();
    if (value === undefined) return undefined;
    const word = words.find((candidate) => candidate.toLowerCase() === value);
    return word ?? this.refuse(name, `must be one of ${words.join(', ')}`);
  }

  flag(name: string): boolean {
    return this.choice(name, ['true', 'false']) === 'true';
  }

  count(name: string, fallback: number, least = 0): number {
    const value = this.text(name) ?? String(fallback);
    if (/^\d{1,6}$/.test(value) && Number(value) >= least) return Number(value);
    return this.refuse(name, `must be a whole number from ${least} to 999999`);
  }

  /** Milliseconds. `0` and `-1` mean no limit. */
  timeout(name: string, fallback: string): number {
    try {
      return timerDelayOf(Math.ceil(parseDuration(this.text(name) ?? fallback, name)) || -1);
    } catch {
      return this.refuse(name, 'must be a time such as 30s');
    }
  }

  /** `address` comes from the setting `name`. It can stand in an error, as it has no place for a credential. */
  url(name: string, address: string): URL {
    const url = URL.canParse(address) ? new URL(address) : undefined;
    if (!url || !['http:', 'https:'].includes(url.protocol))
      this.refuse(name, 'must be an http or https URL');
    if (url.username || url.password || url.search || url.hash) {
      this.refuse(
        name,
        'must have no user, password, query or fragment; credentials have their own node settings',
      );
    }
    return url;
  }

  refuse(name: string, problem: string): never {
    const isOwn = this.prefix === '' || this.overrides[name] !== undefined;
    const setting = isOwn ? `repository setting [${name}]` : `node setting [${this.prefix}${name}]`;
    throw repositoryError(`the ${setting} ${problem}`);
  }
}
