import { illegalArgument } from '#errors';
import { RestClient } from '#transfer';
import { readNamedFile } from './named-file';

export interface ServerFlags {
  url: string;
  apiKey?: string;
  ca?: string;
}

export function clientOf(
  { url, apiKey, ca }: ServerFlags,
  notify = (notice: string): void => console.error(`note: ${notice}`),
): RestClient {
  if (ca !== undefined && !url.startsWith('https://'))
    throw illegalArgument('--ca needs a --url that begins with https://');
  return new RestClient(url, notify, { apiKey, ca: readNamedFile('--ca', ca) });
}
