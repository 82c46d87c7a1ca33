import { generateKeyPairSync } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SigningKey } from '.';

const directory = mkdtempSync(join(tmpdir(), 'annal-keys-'));
afterAll(() => rmSync(directory, { recursive: true }));

test('gateways that start together on a missing file get one key', async () => {
  const keys = await Promise.all([1, 2, 3].map(() => SigningKey.load(join(directory, 'keys', 'key.pem'))));
  expect(new Set(keys.map((key) => key.publicKey)).size).toBe(1);
  expect(readdirSync(join(directory, 'keys'))).toEqual(['key.pem']);
});

test.each([
  ['empty', ''],
  ['of another type', generateKeyPairSync('x25519').privateKey.export({ type: 'pkcs8', format: 'pem' })],
])('a key file that is %s is refused, and left as it is', async (_, content) => {
  const path = join(directory, 'unusable.pem');
  writeFileSync(path, content);
  await expect(SigningKey.load(path)).rejects.toThrow('as an Ed25519 private key');
  expect(readFileSync(path, 'utf8')).toBe(content);
});
