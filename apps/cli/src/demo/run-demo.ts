import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Clock, type Micros, systemClock } from '#events';
import { RestClient } from '#transfer';
import { serve } from '../services/compositions';
import { SAMPLE_MAPPINGS, SAMPLE_SPAN_MS, sampleSteps } from './sample';

export interface DemoFlags {
  port: number;
}

/** No request can backdate a write, so the server itself starts in the past and catches up as the sample is written. */
class LateClock implements Clock {
  constructor(public behindMs: number) {}

  now(): Micros {
    return systemClock.now() - this.behindMs * 1000;
  }
}

async function writeSample(url: string, clock: LateClock): Promise<void> {
  const client = new RestClient(url, console.error);
  const put = (path: string, body: object) => client.send('PUT', path, JSON.stringify(body));
  await put('/tickets', { settings: { number_of_replicas: 0 }, mappings: SAMPLE_MAPPINGS });
  for (const { at, path, body, actor, reason } of sampleSteps(Date.now() - SAMPLE_SPAN_MS)) {
    clock.behindMs = SAMPLE_SPAN_MS - at;
    await client.send('POST', path, JSON.stringify(body), {
      'x-annal-actor': actor,
      'x-annal-reason': reason,
    });
  }
  clock.behindMs = 0;
  await put('/_snapshot/demo', { type: 'fs', settings: { location: 'demo' } });
  await put('/_snapshot/demo/first?wait_for_completion=true', {});
}

function thingsToTry(url: string): string[] {
  return [
    `Annal is listening on ${url}`,
    'The index "tickets" has two weeks of a made-up repair desk. It is deleted when you press Ctrl-C.',
    '',
    '1. Drag the slider through time:',
    `   ${url}/_console`,
    '2. See who closed ticket 7, and who undid that:',
    `   curl '${url}/tickets/_doc/7/_history?pretty'`,
    '3. Search the tickets as they stood a week ago:',
    `   curl '${url}/tickets/_search?q=status:open&as_of=now-7d&pretty'`,
  ];
}

export function runDemo({ port }: DemoFlags): Promise<never> {
  const data = mkdtempSync(join(tmpdir(), 'annal-demo-'));
  process.once('exit', () => rmSync(data, { recursive: true, force: true }));
  const clock = new LateClock(SAMPLE_SPAN_MS);
  const prepare = (url: string) => writeSample(url, clock).then(() => thingsToTry(url));
  const flags = { data, host: '127.0.0.1', port, logLevel: 'warn', pathRepo: [join(data, 'snapshots')] };
  return serve(flags, { clock, prepare });
}
