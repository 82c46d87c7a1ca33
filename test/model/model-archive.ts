import { cpSync, mkdirSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileSource } from '#segments';
import { filesOf, openSegments, rebuildGeneration } from '#shard';
import { ShardDirectory } from '../../libs/shard/src/store/shard-directory';
import { testResources } from '../../libs/shard/src/testing/resources';
import { removeDirectory, scratchDirectory } from '../harness';

/** Stands in for the metadata, the generations' shards and the repository: each is a directory here. */
export class ModelArchive {
  horizon = 0;
  trimmedTo = 0;
  readonly generations = [];
  readonly directory = scratchDirectory();
  /** What a shard begins from once its log is trimmed. */
  readonly base = {
    position: 0,
    fetch: async ({ path }) => this.trimmedTo > 0 && cpSync(this.snapshot, path, { recursive: true }),
  };
  private readonly snapshot = join(this.directory, 'snapshot');
  private lastSeal = 0;
  subject;

  get seals() {
    return this.generations.map(({ until }) => until);
  }

  seal(time) {
    const until = Math.max(time, this.lastSeal + 1);
    this.generations.push({
      after: this.lastSeal,
      until,
      path: join(this.directory, String(until)),
      kept: false,
    });
    this.lastSeal = until;
  }

  expireOldest() {
    this.horizon = this.generations.shift()?.until ?? this.horizon;
  }

  /** A generation's files are lost, unless the snapshot that the log was trimmed to would have them. */
  lose(place) {
    const generation = this.generations[place % this.generations.length];
    if (generation && !generation.inSnapshot) generation.kept = false;
  }

  async trim(log, uuid) {
    for (const generation of this.generations) (await this.fill(generation)).inSnapshot = true;
    const held = await this.subject.shard.holdCommit(0);
    rmSync(this.snapshot, { recursive: true, force: true });
    mkdirSync(this.snapshot);
    for (const file of held.files) await writeFile(join(this.snapshot, file.name), file.read());
    held.release();
    this.trimmedTo = this.base.position = held.commit.progress.position;
    await log.trimShard(uuid, 0, this.trimmedTo);
  }

  async isKept(until) {
    return this.generations.find((generation) => generation.until === until)?.kept ?? false;
  }

  async open(until, cache) {
    const { path } = await this.fill(this.generations.find((generation) => generation.until === until));
    const files = filesOf(await new ShardDirectory(path).readCommit());
    return openSegments(
      files.map((file) => fileSource(join(path, file))),
      cache,
    );
  }

  /** From the shard while it holds the segments, and else from its log. */
  async fill(generation) {
    if (generation.kept) return generation;
    const { shard, directory, stream } = this.subject;
    const commit = await shard.seal(generation.until);
    const target = new ShardDirectory(generation.path);
    rmSync(target.path, { recursive: true, force: true });
    mkdirSync(target.path);
    if (commit) {
      for (const file of filesOf(commit)) cpSync(join(directory, file), join(target.path, file));
      await target.writeCommit(commit);
    } else {
      await rebuildGeneration(target, {
        ...testResources(),
        ...generation,
        stream,
        base: this.base,
        signal: new AbortController().signal,
      });
    }
    return Object.assign(generation, { kept: true });
  }

  close() {
    removeDirectory(this.directory);
  }
}
