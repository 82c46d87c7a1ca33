import { AnnalError } from '#errors';
import { isSecret } from '#metadata';

const AUTHORIZATION = /^(ApiKey|Bearer|Basic) +(\S+)$/i;

/**
 * The secret in an `Authorization` header. It stands alone, or in base64 as `name:secret`, which is Basic and what
 * Elasticsearch's clients make of an id and a key.
 */
export function secretIn(authorization: string | undefined): string {
  const token = AUTHORIZATION.exec(authorization ?? '')?.[2];
  if (token === undefined) {
    throw unauthenticated(
      'this server needs an API key; send it as "Authorization: ApiKey <key>", as Bearer, or as the password of Basic',
    );
  }
  if (isSecret(token)) return token;
  return Buffer.from(token, 'base64').toString().split(':').findLast(isSecret) ?? token;
}

export function unauthenticated(reason: string): AnnalError {
  return new AnnalError('authentication_exception', reason);
}
