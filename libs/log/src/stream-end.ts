import { millis, type StreamInfo } from 'nats';
import { NotLeader } from './jetstream-failures';
import type { NatsLink } from './nats-link';
import type { Patience } from './patience';

/**
 * Milliseconds within which a stream's leader must have heard from a majority. Followers answer a heartbeat each
 * second, and elect no other leader until they have missed them for four.
 */
const LEADER_LEASE_MS = 2000;

/**
 * Whether the answer is from the stream's leader, at a time when there can be no other. While there is no leader
 * every server answers from its own copy, and a leader that is cut off goes on answering for ten seconds or more.
 */
export function isAuthoritative({ cluster, config }: Pick<StreamInfo, 'cluster' | 'config'>): boolean {
  if (!cluster || config.num_replicas === 1) return true;
  const others = cluster.replicas ?? [];
  if (!cluster.leader || others.some(({ name }) => name === cluster.leader)) return false;
  // A server that has never been heard from has an `active` of 0.
  const heard = others.filter(({ active }) => active > 0 && millis(active) < LEADER_LEASE_MS);
  return 1 + heard.length > config.num_replicas / 2;
}

/** Finds where a stream ends. Callers share a request, but never one that began before they asked. */
export class StreamEnd {
  private running: Promise<unknown> = Promise.resolve();
  private next?: Promise<number>;

  constructor(
    private readonly link: NatsLink,
    private readonly stream: string,
  ) {}

  find(patience: Patience): Promise<number> {
    this.next ??= this.running.then(() => {
      this.next = undefined;
      const request = patience.insist(this.stream, () => this.ask());
      this.running = request.catch(() => {});
      return request;
    });
    return this.next;
  }

  private async ask(): Promise<number> {
    const info = await this.link.manager.streams.info(this.stream);
    if (!isAuthoritative(info)) throw new NotLeader();
    return info.state.last_seq;
  }
}
