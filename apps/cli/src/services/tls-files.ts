import { X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { decodeText } from '#encoding';
import { AnnalError, messageOf } from '#errors';
import type { NatsSecurity } from '#log';
import { readNamedFile } from '../named-file';
import type { HttpFlags, NatsFlags } from './service-flags';

/** A JWT and then a user's seed, each between lines of dashes. */
const CREDS = /---\n[\w.-]+\n---[^]*---\nSU[A-Z2-7]+\n---/;

/** Where NATS is, and how to connect. */
export interface NatsAccess extends NatsSecurity {
  url: string;
}

export function httpIdentityOf({ tlsCert, tlsKey }: HttpFlags): { cert: Buffer; key: Buffer } | undefined {
  return readIdentity('--tls', tlsCert, tlsKey);
}

export function outsideNats(url: string, { natsCa, natsCert, natsKey, natsCreds }: NatsFlags): NatsAccess {
  const ca = readAuthority(natsCa);
  const identity = readIdentity('--nats', natsCert, natsKey);
  return {
    url,
    tls: (ca ?? identity) && { ca, ...identity },
    creds: readCreds(natsCreds),
  };
}

/** These flags say how to reach an outside server, so without one they would do nothing. */
export function refuseIdleNatsFlags(flags: NatsFlags & { nats?: string }): void {
  if (flags.nats !== undefined) return;
  const { natsCa: ca, natsCert: cert, natsKey: key, natsCreds: creds } = flags;
  const [given] = Object.entries({ ca, cert, key, creds }).find(([, file]) => file !== undefined) ?? [];
  if (given)
    throw new AnnalError(
      'settings_exception',
      `--nats-${given} is for an outside server, so it needs --nats`,
    );
}

/** Its certificate is for the name that producers use. This connection never leaves the machine, so it is not checked. */
export function embeddedNats(url: string): NatsAccess {
  return { url, tls: url.startsWith('tls:') ? { rejectUnauthorized: false } : undefined };
}

/** Node would pass over a file that holds no certificate, and then distrust every server. */
function readAuthority(file: string | undefined): Buffer | undefined {
  const pem = readNamedFile('--nats-ca', file);
  try {
    if (pem) new X509Certificate(pem);
  } catch (error) {
    throw new AnnalError('settings_exception', `--nats-ca must be a PEM certificate: ${messageOf(error)}`);
  }
  return pem;
}

/** The NATS client reads only UTF-8 in which a bare line feed ends every line. */
function readCreds(file: string | undefined): Buffer | undefined {
  const bytes = readNamedFile('--nats-creds', file);
  if (!bytes) return undefined;
  const lines = decodeText(bytes, 'latin1').split('\n');
  const text = lines.map((line) => `${line.trim()}\n`).join('');
  if (CREDS.test(text)) return Buffer.from(text);
  throw new AnnalError(
    'settings_exception',
    "--nats-creds must be a file with a user's JWT and seed, as `nsc generate creds` writes it",
  );
}

function readIdentity(
  prefix: string,
  certFile?: string,
  keyFile?: string,
): { cert: Buffer; key: Buffer } | undefined {
  const cert = readNamedFile(`${prefix}-cert`, certFile);
  const key = readNamedFile(`${prefix}-key`, keyFile);
  if (!cert && !key) return undefined;
  const refusal = (problem: string): AnnalError =>
    new AnnalError('settings_exception', `${prefix}-cert and ${prefix}-key ${problem}`);
  if (!cert || !key) throw refusal('must be given together');
  try {
    createSecureContext({ cert, key });
  } catch (error) {
    throw refusal(`must be a PEM certificate and its unencrypted key: ${messageOf(error)}`);
  }
  return { cert, key };
}
