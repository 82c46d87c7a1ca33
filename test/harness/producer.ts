import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect, headers, type NatsConnection } from 'nats';
import { parseNatsUrl } from '#notation';
import type { Annal } from './annal';

/** The URL that `annal serve --nats-port` gives to producers. */
export function producerUrlOf(annal: Annal): string {
  return readFileSync(join(annal.directory, 'keys', 'nats-producer-url'), 'utf8').trim();
}

/** A plain NATS client that publishes as a producer would. */
export class Producer {
  private readonly client;

  private constructor(readonly connection: NatsConnection) {
    this.client = connection.jetstream({ timeout: 30_000 });
  }

  static async connect(url: string): Promise<Producer> {
    return new Producer(await connect({ ...parseNatsUrl(url), reconnect: false, noAsyncTraces: true }));
  }

  /** A string or bytes are sent as they are, and any other body as JSON. */
  publish(subject: string, body: unknown, fields: Record<string, string> = {}) {
    const all = headers();
    for (const [name, value] of Object.entries(fields)) all.set(name, value);
    const data = typeof body === 'string' || ArrayBuffer.isView(body) ? body : JSON.stringify(body);
    return this.client.publish(subject, Buffer.from(data), { headers: all });
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}
