import { resolve } from 'node:path';
import { illegalArgument } from '#errors';
import { formatMicros } from '#events';
import { type Grants, hashOfSecret, newSecret, type Right, RIGHTS } from '#metadata';
import { changeKeys, hasNoLog, type KeyPlace, readMetadata } from './key-log';

export type CreateFlags = KeyPlace & Partial<Record<Right | 'all', string[]>>;

const LOCKED_OUT = 'All keys are revoked, so every request is refused until another is made.';

/** The secret alone goes to standard output, so that a script can take it. */
export async function createKey(name: string, flags: CreateFlags): Promise<void> {
  const secret = newSecret();
  await changeKeys(flags, { type: 'create_key', name, hash: hashOfSecret(secret), grants: grantsOf(flags) });
  console.log(secret);
  const place = flags.nats === undefined ? ` in ${resolve(flags.data!)}` : '';
  console.error(
    `Made the key ${name}${place}. Only its hash is stored, so keep it now. Every request needs a key.`,
  );
}

export async function listKeys(place: KeyPlace): Promise<void> {
  const { apiKeys } = await readMetadata(existing(place));
  if (!apiKeys) return console.error('There are no keys, so requests need none.');
  if (apiKeys.size === 0) return console.error(LOCKED_OUT);
  for (const { name, createdAt, grants } of apiKeys.values()) {
    const rights = Object.entries(grants).map(([right, patterns]) => `${right}=${patterns.join(',')}`);
    console.log([name, formatMicros(createdAt), rights.join(' ')].join('\t'));
  }
}

export async function revokeKey(name: string, place: KeyPlace): Promise<void> {
  const { apiKeys } = await changeKeys(existing(place), { type: 'revoke_key', name });
  console.log(`Revoked the key ${name}.`);
  if (apiKeys?.size === 0) console.error(LOCKED_OUT);
}

function grantsOf(flags: CreateFlags): Grants {
  const grants = RIGHTS.map(
    (right) => [right, [...new Set([...(flags[right] ?? []), ...(flags.all ?? [])])]] as const,
  );
  const given = grants.filter(([, patterns]) => patterns.length > 0);
  if (given.length > 0) return Object.fromEntries(given);
  throw illegalArgument(
    "give the key some rights, such as --read 'logs-*', or --all '*' for an administrator",
  );
}

function existing(place: KeyPlace): KeyPlace {
  if (!hasNoLog(place)) return place;
  throw illegalArgument(
    `there is no log in ${resolve(place.data!)}; give the server's --data, or its --nats`,
  );
}
