import { type Actor, Bell, deferred } from '#actors';
import { isAnnalError } from '#errors';
import type { IndexDefinition, Micros } from '#events';
import type { Subtree } from '#merkle';
import type { ShardView } from '#segments';
import { listSegments, readSegment, type SegmentListing } from './ageing/served-segments';
import { notAvailable } from './not-available';
import { readChanges } from './read/changes';
import { getDocuments, getHistory } from './read/documents';
import { readEvents } from './read/event-pages';
import type {
  ChangePage,
  ChangesRequest,
  DocumentLookup,
  DocumentVersion,
  EventPage,
  EventsRequest,
  HistoryPage,
  HistoryRequest,
  ReadScope,
  TreeHead,
} from './reads';
import type { Contents } from './state/contents';
import type { CopyState } from './state/copy-state';
import { Activity, type ShardStatistics } from './statistics';
import { ShardTree } from './tree/shard-tree';

/**
 * A copy of a shard that answers reads. It does not recover in place: when it cannot go on, it fails, and its
 * supervisor opens another. Kinds of copy differ in how they know that they have all that a read must see.
 */
export abstract class ShardCopy<State extends CopyState = CopyState> implements Actor {
  failure: unknown;
  private readonly failing = deferred();
  readonly failed = this.failing.promise;
  /** To be rung after new events, and when the copy stops. */
  protected readonly news = new Bell();
  readonly activity = new Activity();
  private stopping?: Promise<void>;

  protected constructor(protected readonly state: State) {}

  abstract statistics(): ShardStatistics;

  /** Resolves once this copy has every event that will ever be stamped at or before `time`. */
  protected abstract makeFinal(time: Micros): Promise<void>;

  /** Resolves once this copy has every write that was acknowledged before the call. */
  protected abstract confirmCurrent(): Promise<void>;

  protected abstract shutDown(): Promise<void>;

  /** The stamp of the last record. */
  get time(): Micros {
    return this.state.progress.time;
  }

  /** Lends a view, which must not be used after `use` has settled. */
  read<T>(scope: ReadScope, use: (view: ShardView) => Promise<T>): Promise<T> {
    return this.reading([scope], async (contents) => use(await contents.view(scope)));
  }

  async get(lookups: DocumentLookup[]): Promise<(DocumentVersion | undefined)[]> {
    const found = await this.activity.timed('get', () =>
      this.reading(lookups, (contents) => getDocuments(contents, lookups)),
    );
    this.activity.countGets(found);
    return found;
  }

  history(request: HistoryRequest): Promise<HistoryPage> {
    return this.reading([request], (contents) => getHistory(contents, request));
  }

  events(request: EventsRequest): Promise<EventPage> {
    return this.reading([request], (contents) => readEvents(contents, request));
  }

  changes(request: ChangesRequest): Promise<ChangePage> {
    return this.reading([{}], (contents) => readChanges(contents, request));
  }

  /** Resolves once the shard has an event with this `seq_no`, or when `signal` aborts. */
  async awaitEvent(seqNo: number, signal: AbortSignal): Promise<void> {
    while (this.state.progress.nextSeqNo <= seqNo && !signal.aborted) {
      await this.guarded(() => this.news.next(signal));
    }
  }

  /** For a generation, whose parent reads its segments by range. They never change, so any moment will do. */
  listSegments(): Promise<SegmentListing[]> {
    return this.reading([], (contents) => Promise.resolve(listSegments(contents)));
  }

  readSegment(name: string, offset: number, length: number): Promise<Buffer> {
    return this.reading([], (contents) => readSegment(contents, name, offset, length));
  }

  definitionOf(version: number): Promise<IndexDefinition> {
    return this.guarded(() => this.state.definitionOf(version));
  }

  /** It covers every write acknowledged before the call. */
  treeHead(): Promise<TreeHead> {
    return this.reading([{}], async (contents) => {
      const { nextSeqNo: size, time } = contents;
      const [root] = await new ShardTree(this.state.store, contents).hashesOf([{ from: 0, to: size }]);
      return { size, root, time };
    });
  }

  /** The hashes of nodes of the Merkle tree, such as make up a proof, in hexadecimal. */
  hashesOf(subtrees: readonly Subtree[]): Promise<string[]> {
    return this.reading([{}], (contents) => new ShardTree(this.state.store, contents).hashesOf(subtrees));
  }

  /** Ends the shard at once, as a crash would. The first reason stands. */
  fail(reason: unknown): void {
    this.failure ??= reason;
    this.failing.resolve();
  }

  /** Frees what it holds. Reads that have begun go on to their end. */
  stop(): Promise<void> {
    this.news.ring();
    return (this.stopping ??= this.shutDown());
  }

  protected reading<T>(requests: { asOf?: Micros }[], use: (contents: Contents) => Promise<T>): Promise<T> {
    return this.guarded(async () => {
      const asOf = requests.reduce((latest, request) => Math.max(latest, request.asOf ?? 0), 0);
      if (asOf > this.time) await this.makeFinal(asOf);
      if (requests.some((request) => request.asOf === undefined)) await this.confirmCurrent();
      if (this.stopping) throw notAvailable(this.failure);
      return this.state.read(use);
    });
  }

  /** Damage that a call comes across ends the shard, so that it is rebuilt, and the caller tries again. */
  protected async guarded<T>(call: () => Promise<T>): Promise<T> {
    if (this.failure !== undefined || this.stopping) throw notAvailable(this.failure);
    try {
      return await call();
    } catch (error) {
      if (!isCorruption(error)) throw error;
      this.fail(error);
      throw notAvailable(error);
    }
  }
}

/** Whether the shard's files cannot be trusted, and must be deleted before it opens again. */
export function isCorruption(error: unknown): boolean {
  return isAnnalError(error, 'corrupt_index_exception');
}
