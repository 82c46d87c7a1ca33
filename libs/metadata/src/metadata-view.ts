import { setTimeout as pause } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { BehaviorSubject, type Observable } from 'rxjs';
import type { EventLog, LogBatch, LogStream } from '#events';
import { decodeMetadataEvent, evolve, type MetadataEvent } from './events/metadata-event';
import { type ClusterMetadata, EMPTY_METADATA } from './state/cluster-metadata';

/** A command is retried within seconds, and far fewer changes than this can be made in that time. */
const REMEMBERED_COMMANDS = 10_000;
/** Bytes of events kept for the same purpose, since one can hold a large mapping. */
const REMEMBERED_BYTES = 8 * 1024 * 1024;
/** Milliseconds before following the log again after a failure, so that a server that is away is not hammered. */
const FOLLOW_RETRY_MS = 250;

/** A process's copy of the metadata, which follows the log. */
export class MetadataView {
  private readonly stream: LogStream;
  private readonly states = new BehaviorSubject(EMPTY_METADATA);
  private readonly eventsByCommand = new LRUCache<string, MetadataEvent>({
    max: REMEMBERED_COMMANDS,
    maxSize: REMEMBERED_BYTES,
  });
  private readonly closing = new AbortController();
  private following?: Promise<void>;
  private runningCheck: Promise<unknown> = Promise.resolve();
  private nextCheck?: Promise<ClusterMetadata>;

  /** Gives the current metadata at once, and then each later version. */
  readonly changes: Observable<ClusterMetadata> = this.states.asObservable();

  private constructor(private readonly log: EventLog) {
    this.stream = log.metadata();
  }

  /** Replays the log and goes on following it. `onError` hears of each failure to follow; the view tries again. */
  static async open(log: EventLog, onError: (error: unknown) => void = () => {}): Promise<MetadataView> {
    const view = new MetadataView(log);
    await view.catchUp();
    view.following = view.follow(onError);
    return view;
  }

  /** What has been seen so far. It may lag behind a change that another process has acknowledged. */
  get current(): ClusterMetadata {
    return this.states.value;
  }

  /** Metadata at least as new as the last change acknowledged before this call. */
  fresh(): Promise<ClusterMetadata> {
    // With no other writer, the controller shares this view and updates it before it acknowledges.
    return this.log.exclusive ? Promise.resolve(this.current) : this.catchUp();
  }

  /** Metadata of a version that is known to be in the log, or of a later one. */
  atLeast(version: number): Promise<ClusterMetadata> {
    return this.current.version >= version ? Promise.resolve(this.current) : this.catchUp();
  }

  /** Reads to the end of the log. Callers share a check, but never one that began before they asked. */
  catchUp(): Promise<ClusterMetadata> {
    this.nextCheck ??= this.runningCheck.then(() => {
      this.nextCheck = undefined;
      const check = this.readToEnd();
      this.runningCheck = check.catch(() => {});
      return check;
    });
    return this.nextCheck;
  }

  /** Takes in the next message of the log, from a reader or from the writer who appended it. */
  accept({ sequence, payload }: LogBatch): void {
    if (sequence <= this.current.version) return;
    if (sequence !== this.current.version + 1) {
      throw new Error(`the metadata log skips from ${this.current.version} to ${sequence}`);
    }
    const event = decodeMetadataEvent(payload);
    const next = evolve(this.current, event);
    this.eventsByCommand.set(event.command, event, { size: payload.length });
    this.states.next(next);
  }

  /** The event that a recent command caused. */
  eventOf(command: string): MetadataEvent | undefined {
    return this.eventsByCommand.peek(command);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.following;
    this.states.complete();
  }

  private async readToEnd(): Promise<ClusterMetadata> {
    if ((await this.stream.lastSequence()) > this.current.version) {
      for await (const batch of this.stream.read(this.current.version)) this.accept(batch);
    }
    return this.current;
  }

  private async follow(onError: (error: unknown) => void): Promise<void> {
    const { signal } = this.closing;
    while (!signal.aborted) {
      try {
        const batches = this.stream.read(this.current.version, { follow: true, signal });
        for await (const batch of batches) this.accept(batch);
      } catch (error) {
        if (!signal.aborted) onError(error);
      }
      await pause(FOLLOW_RETRY_MS, undefined, { signal }).catch(() => {});
    }
  }
}
