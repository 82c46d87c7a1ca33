import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { IndexDefinition, Micros } from '#events';
import { fileSource } from '#segments';
import type { Archive } from '../ageing/archive';
import { EMPTY_COMMIT, filesOf, INCOMING_DIRECTORY } from '../store/commit';
import { ShardDirectory } from '../store/shard-directory';
import { StoredShard } from '../store/stored-shard';
import { compressesLog } from '../write/log-settings';
import { batchesOfSeed, type Seed, type SeedEvent, type SeedSite } from './seed';

/** A commit of another shard, which lies elsewhere. */
export interface CommitCopy {
  /** How many events it has. */
  size: number;
  /** Its history is complete up to this time. */
  until: Micros;
  /** Takes only the events up to this earlier time. */
  asOf?: Micros;
  /** Its generations, whose events the new shard takes back among the others. */
  archive?: Archive;
  /** Writes its files into an empty directory, checked and synced. */
  download(directory: string): Promise<void>;
  /** Hears how many events have been read for the log. It may throw to stop. */
  onProgress(events: number): void;
}

/** The events in a copied commit's segments. */
export class FileSeed implements Seed {
  readonly until: Micros;

  constructor(private readonly copy: CommitCopy) {
    this.until = copy.asOf ?? copy.until;
  }

  async *events(fromSeqNo: number, site: SeedSite): AsyncIterable<SeedEvent> {
    if (fromSeqNo >= this.copy.size) return;
    let shard: StoredShard | undefined;
    try {
      shard = await this.fetch(site);
      yield* this.eventsOf(shard, fromSeqNo);
    } finally {
      await this.discard(site, shard);
    }
  }

  /** Appends every event and then takes the segments as they are, so that nothing is analysed again. */
  async plant(site: SeedSite): Promise<void> {
    if (this.copy.asOf !== undefined) return;
    let shard: StoredShard | undefined;
    try {
      shard = await this.fetch(site);
      // The events of generations come back among the others, which takes indexing them again.
      if (shard.commit.leaves.some(({ until }) => until > shard!.history.archive.horizon)) return;
      const { definition, ...reached } = await this.fillLog(shard, site);
      for (const file of filesOf(shard.commit)) {
        await rename(join(site.directory, INCOMING_DIRECTORY, file), join(site.directory, file));
      }
      const progress = { ...shard.commit.progress, ...reached, time: this.until, started: false };
      const commit = { ...shard.commit, progress, definition, commands: EMPTY_COMMIT.commands };
      await new ShardDirectory(site.directory).writeCommit(commit);
    } finally {
      await this.discard(site, shard);
    }
  }

  /** Gives what a replay of the log would come to, where that is not what the copied commit says. */
  private async fillLog(
    shard: StoredShard,
    { stream, definition: current }: SeedSite,
  ): Promise<{ position: number; epoch: number; definition?: IndexDefinition }> {
    let [position, epoch] = [0, 0];
    let definition: IndexDefinition | undefined;
    const events = this.eventsOf(shard, 0, ({ facts }) => {
      epoch = Math.max(epoch, facts?.epoch ?? 0);
      definition = facts?.definition ?? definition;
    });
    for await (const payload of batchesOfSeed(events, this.until, { time: 0 }, stream)) {
      position = await stream.append(payload, position, { compress: compressesLog(current) });
    }
    return { position, epoch, definition };
  }

  private async *eventsOf(
    shard: StoredShard,
    seqNo: number,
    observe?: (event: SeedEvent) => void,
  ): AsyncIterable<SeedEvent> {
    for await (const event of shard.events(seqNo, this.until)) {
      observe?.(event);
      this.copy.onProgress(++seqNo);
      yield event;
    }
  }

  private async fetch(site: SeedSite): Promise<StoredShard> {
    const directory = join(site.directory, INCOMING_DIRECTORY);
    await this.discard(site);
    await mkdir(directory, { recursive: true });
    await this.copy.download(directory);
    return StoredShard.open((name) => fileSource(join(directory, name)), site.cache, this.copy.archive);
  }

  private async discard(site: SeedSite, shard?: StoredShard): Promise<void> {
    shard?.close();
    await rm(join(site.directory, INCOMING_DIRECTORY), { recursive: true, force: true });
  }
}
