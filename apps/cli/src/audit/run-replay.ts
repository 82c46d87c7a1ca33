import type { TrailFilter } from '#audit';
import { AnnalError } from '#errors';
import type { RestClient } from '#transfer';
import { clientOf, type ServerFlags } from '../server-client';
import { writeToStandardOutput } from '../standard-output';

export interface ReplayFlags extends TrailFilter, ServerFlags {
  index: string;
  follow?: boolean;
  into?: string;
}

/** How long to wait for a new index to be filled. The server goes on with it after that. */
const FILLING_TIMEOUT = '24h';

export async function runReplay(flags: ReplayFlags): Promise<void> {
  const client = clientOf(flags);
  await (flags.into === undefined ? writeTrail(client, flags) : rebuild(client, flags, flags.into));
}

async function writeTrail(client: RestClient, { index, from, to, id, follow }: ReplayFlags): Promise<void> {
  const given = Object.entries({ from, to, id, follow }).filter(([, value]) => value !== undefined);
  const parameters = new URLSearchParams(
    given.map(([name, value]): [string, string] => [name, String(value)]),
  );
  await writeToStandardOutput(
    client.stream('GET', `/${encodeURIComponent(index)}/_audit/trail?${parameters}`),
  );
}

async function rebuild(
  client: RestClient,
  { index, to = 'now' }: ReplayFlags,
  target: string,
): Promise<void> {
  const parameters = new URLSearchParams({ as_of: to, timeout: FILLING_TIMEOUT });
  const path = `/${encodeURIComponent(index)}/_clone/${encodeURIComponent(target)}?${parameters}`;
  const answer = await client.sendPatiently<{ index: string; shards_acknowledged: boolean }>('POST', path);
  if (!answer.shards_acknowledged) {
    const reason = `[${answer.index}] was created but is not filled yet; see GET /_cluster/health/${answer.index}`;
    throw new AnnalError('timeout_exception', reason);
  }
  console.log(`[${answer.index}] has the history of [${index}] up to ${to}.`);
}
