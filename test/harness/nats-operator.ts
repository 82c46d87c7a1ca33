import { nkeys } from 'nats';

type KeyPair = ReturnType<typeof nkeys.createUser>;

const UNLIMITED = { subs: -1, data: -1, payload: -1 };
const encode = (value: object): string => Buffer.from(JSON.stringify(value)).toString('base64url');

function issue(issuer: KeyPair, subject: KeyPair, nats: object): string {
  const claims = { iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { ...nats, version: 2 } };
  const signed = `${encode({ typ: 'JWT', alg: 'ed25519-nkey' })}.${encode(claims)}`;
  return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString('base64url')}`;
}

/** What NATS's `nsc` would make: an operator with one account that has JetStream. */
export class NatsOperator {
  private readonly operator = nkeys.createOperator();
  private readonly system = nkeys.createAccount();
  private readonly account = nkeys.createAccount();

  /** The lines that make a server trust it. */
  configuration(): string {
    const { operator, system, account } = this;
    const limits = { ...UNLIMITED, conn: -1, disk_storage: -1, streams: -1, consumer: -1 };
    return `
      operator: "${issue(operator, operator, { type: 'operator' })}"
      system_account: ${system.getPublicKey()}
      resolver: MEMORY
      resolver_preload {
        ${system.getPublicKey()}: "${issue(operator, system, { type: 'account' })}"
        ${account.getPublicKey()}: "${issue(operator, account, { type: 'account', limits })}"
      }`;
  }

  /** The text of a new user's `.creds` file. `permissions` are claims such as `pub` and `sub`. */
  creds(permissions: object = {}): string {
    const user = nkeys.createUser();
    return [
      '-----BEGIN NATS USER JWT-----',
      issue(this.account, user, { type: 'user', ...UNLIMITED, ...permissions }),
      '------END NATS USER JWT------',
      '',
      '-----BEGIN USER NKEY SEED-----',
      Buffer.from(user.getSeed()).toString(),
      '------END USER NKEY SEED------',
      '',
    ].join('\n');
  }
}
