import { createHash, randomBytes } from 'node:crypto';
import { AnnalError, illegalArgument } from '#errors';
import type { Change } from '../events/metadata-event';
import { flawInName } from '../names/valid-names';
import type { ApiKey } from '../state/api-key';
import type { ClusterMetadata } from '../state/cluster-metadata';

/** With 256 random bits a secret cannot be guessed from its hash, so a fast hash is enough. */
const SECRET_BYTES = 32;
/** Lets people and secret scanners tell what it is. */
const SECRET_PREFIX = 'annal_';
/** No colon: Basic authentication could not carry it, and a name could pass for an actor from the inbox. */
const KEY_NAME = /^[\p{L}\p{N}][\p{L}\p{N}_.@-]{0,127}$/u;

const hashTables = new WeakMap<object, ReadonlyMap<string, ApiKey>>();

export function newSecret(): string {
  return SECRET_PREFIX + randomBytes(SECRET_BYTES).toString('base64url');
}

export function isSecret(text: string): boolean {
  return text.startsWith(SECRET_PREFIX);
}

export function hashOfSecret(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}

export function keyByHash({ apiKeys }: ClusterMetadata, hash: string): ApiKey | undefined {
  if (!apiKeys) return undefined;
  let keys = hashTables.get(apiKeys);
  if (!keys) hashTables.set(apiKeys, (keys = new Map([...apiKeys.values()].map((key) => [key.hash, key]))));
  return keys.get(hash);
}

export function createKey(
  metadata: ClusterMetadata,
  { name, hash, grants }: Omit<ApiKey, 'createdAt'>,
): Change {
  if (!KEY_NAME.test(name)) {
    throw illegalArgument(`[${name}] cannot name a key; use up to 128 letters, digits and _ . @ -`);
  }
  if (metadata.apiKeys?.has(name)) {
    const reason = `there is a key named [${name}]; revoke it, or choose another name`;
    throw new AnnalError('resource_already_exists_exception', reason);
  }
  for (const pattern of Object.values(grants).flat()) {
    const flaw = flawInName(pattern.replaceAll('*', 'x'));
    if (flaw) throw illegalArgument(`[${pattern}] can match no index: apart from its stars, it ${flaw}`);
  }
  return { type: 'key_created', name, hash, grants };
}

export function revokeKey(metadata: ClusterMetadata, { name }: { name: string }): Change {
  if (metadata.apiKeys?.has(name)) return { type: 'key_revoked', name };
  throw new AnnalError('resource_not_found_exception', `there is no key named [${name}]`);
}
