import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** Writes a certificate for this machine that is its own authority, and its key. Gives their paths. */
export function makeCertificate(directory: string, name: string): { cert: string; key: string } {
  const [cert, key] = ['cert', 'key'].map((part) => join(directory, `${name}-${part}.pem`));
  const subject = `-subj /CN=${name} -addext subjectAltName=IP:127.0.0.1,DNS:localhost`;
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 ${subject}`;
  execFileSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key], { stdio: 'ignore' });
  return { cert, key };
}
