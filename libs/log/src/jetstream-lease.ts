import { nanos, StorageType } from 'nats';
import { type Lease, LEASE_MS } from '#events';
import { ignoring, ignoringWrongSequence, NO_MESSAGE, STREAM_NAME_IN_USE } from './jetstream-failures';
import type { LogServer } from './jetstream-stream';
import { Patience } from './patience';

const STREAM = 'ANNAL_LEASES';
const SUBJECT_PREFIX = 'annal.lease.';
/** What a lease holds once it is released. */
const NOBODY = '';

/**
 * A key in a bucket whose entries expire, so no client's clock counts. The limit is the bucket's, since an update
 * renews no limit of a single key. Direct gets are off, since a follower could answer them.
 */
export class JetStreamLease implements Lease {
  private readonly subject: string;
  private hasBucket = false;

  constructor(
    private readonly server: LogServer,
    name: string,
    private readonly holder: string,
  ) {
    this.subject = SUBJECT_PREFIX + name;
  }

  async claim(): Promise<boolean> {
    if (!this.hasBucket) await this.createBucket();
    const { holder, revision } = await this.read();
    return (holder === NOBODY || holder === this.holder) && this.write(this.holder, revision);
  }

  async release(): Promise<void> {
    const { holder, revision } = await this.read();
    if (holder === this.holder) await this.write(NOBODY, revision);
  }

  private async read(): Promise<{ holder: string; revision: number }> {
    const { streams } = this.server.link.manager;
    const message = await this.insist(() =>
      streams.getMessage(STREAM, { last_by_subj: this.subject }).catch(ignoring(NO_MESSAGE)),
    );
    return { holder: message?.string() ?? NOBODY, revision: message?.seq ?? 0 };
  }

  private async write(holder: string, revision: number): Promise<boolean> {
    const options = { expect: { lastSubjectSequence: revision } };
    const acknowledgement = await this.insist(() =>
      this.server.client.publish(this.subject, holder, options).catch(ignoringWrongSequence),
    );
    return acknowledgement !== undefined;
  }

  private async createBucket(): Promise<void> {
    const config = {
      name: STREAM,
      subjects: [`${SUBJECT_PREFIX}*`],
      storage: StorageType.File,
      max_msgs_per_subject: 1,
      max_age: nanos(LEASE_MS),
      allow_direct: false,
      num_replicas: this.server.link.replicas,
    };
    await this.insist(() => this.server.link.manager.streams.add(config).catch(ignoring(STREAM_NAME_IN_USE)));
    this.hasBucket = true;
  }

  private insist<T>(request: () => Promise<T>): Promise<T> {
    return new Patience(this.server.link, LEASE_MS).insist(STREAM, request);
  }
}
