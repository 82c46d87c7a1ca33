import {
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  type KeyObject,
  randomUUID,
  sign,
  verify,
} from 'node:crypto';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { illegalArgument, messageOf } from '#errors';

/** The Ed25519 key that signs checkpoints. Public keys and signatures are their raw bytes in hexadecimal. */
export class SigningKey {
  readonly publicKey: string;

  constructor(private readonly key: KeyObject = generateKeyPairSync('ed25519').privateKey) {
    const { x } = createPublicKey(key).export({ format: 'jwk' });
    this.publicKey = Buffer.from(x!, 'base64url').toString('hex');
  }

  /** Reads a PKCS #8 PEM file. One that is missing is made, and one that is unusable is refused and never replaced. */
  static async load(path: string): Promise<SigningKey> {
    try {
      const pem = await readFile(path).catch(async (error: NodeJS.ErrnoException) => {
        if (error.code !== 'ENOENT') throw error;
        await createKeyFile(path);
        return readFile(path);
      });
      const key = createPrivateKey(pem);
      if (key.asymmetricKeyType !== 'ed25519') throw new Error(`it is of the type ${key.asymmetricKeyType}`);
      return new SigningKey(key);
    } catch (error) {
      throw illegalArgument(`cannot use ${path} as an Ed25519 private key in PEM: ${messageOf(error)}`);
    }
  }

  sign(message: string): string {
    return sign(null, Buffer.from(message), this.key).toString('hex');
  }
}

export function isSignedBy(publicKey: string, message: string, signature: string): boolean {
  const x = Buffer.from(publicKey, 'hex').toString('base64url');
  const key = createPublicKey({ key: { kty: 'OKP', crv: 'Ed25519', x }, format: 'jwk' });
  return verify(null, Buffer.from(message), key, Buffer.from(signature, 'hex'));
}

/** The file appears whole or not at all, and of two processes that start together the first one's stays. */
async function createKeyFile(path: string): Promise<void> {
  const pem = generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' });
  const draft = `${path}.${randomUUID()}`;
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  await writeFile(draft, pem, { mode: 0o600, flush: true });
  try {
    await link(draft, path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  } finally {
    await rm(draft);
  }
}
