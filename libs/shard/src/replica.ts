import { AnnalError } from '#errors';
import type { Micros } from '#events';
import { FileCopy, type FileCopyOptions, openState } from './file-copy';
import { notAvailable } from './not-available';
import { copyFromPeer, type Peer } from './store/peer-files';
import { ShardDirectory } from './store/shard-directory';

export interface ReplicaOptions extends FileCopyOptions {
  /** Whose files it begins from, if it has none. */
  peer: Peer;
  /** Has the primary append a record that is stamped at this time or later, unless the log has one. */
  markTime(time: Micros): Promise<void>;
}

/** Milliseconds that a read waits for a replica that is behind, before it is sent to another copy. */
const MAX_LAG_MS = 1000;

/** A copy that follows the log. Writes do not wait for it, so each read first waits until it has all that it must see. */
export class Replica extends FileCopy<ReplicaOptions> {
  private following?: Promise<void>;
  /** Aborting it ends one reading of the log. Unless the replica is closing, another follows. */
  private cursor = new AbortController();
  private isClosing = false;

  /** Resolves once it has reached the log's end. */
  static async open(options: ReplicaOptions, signal?: AbortSignal): Promise<Replica> {
    if (!options.inherited) await copyFromPeer(new ShardDirectory(options.directory), options.peer);
    const replica = new Replica(await openState(options), options);
    try {
      await replica.catchUp(signal);
    } catch (error) {
      replica.fail(error);
      await replica.stop();
      throw replica.failure;
    }
    replica.following = replica.follow().catch((error: unknown) => replica.fail(error));
    return replica;
  }

  protected async makeFinal(time: Micros): Promise<void> {
    await this.confirmCurrent();
    if (this.time >= time) return;
    await this.options.markTime(time);
    await this.confirmCurrent();
  }

  protected async confirmCurrent(): Promise<void> {
    const end = await this.options.stream.lastSequence();
    const { position } = this.state.progress;
    if (position >= end) return;
    const { cursor } = this;
    const patience = AbortSignal.timeout(MAX_LAG_MS);
    while (this.state.progress.position < end && !patience.aborted) {
      await this.guarded(() => this.news.next(patience));
    }
    if (this.state.progress.position >= end) return;
    // The server that fed it may be gone, which a reader takes several seconds to notice by itself.
    if (this.state.progress.position === position) cursor.abort();
    throw notAvailable(new AnnalError('illegal_state_exception', 'the replica is behind the log'));
  }

  protected async stopApplying(): Promise<void> {
    this.isClosing = true;
    this.cursor.abort();
    await this.following;
  }

  private async follow(): Promise<void> {
    while (!this.isClosing) {
      this.cursor = new AbortController();
      const options = { follow: true, signal: this.cursor.signal };
      for await (const batch of this.options.stream.read(this.state.progress.position, options))
        await this.apply(batch);
    }
  }
}
