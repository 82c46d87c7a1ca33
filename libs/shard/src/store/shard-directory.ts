import { mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { IndexDefinition } from '#events';
import { RawJson, stringifyJson } from '#json';
import type { Hash } from '#merkle';
import { corruption, type Supersessions } from '#segments';
import { readCheckedFile, writeCheckedFile } from './checked-file';
import {
  type Commit,
  COMMIT_FILE,
  type CommittedSegment,
  decodeCommit,
  decodeDefinition,
  decodeHashes,
  definitionFile,
  EMPTY_COMMIT,
  filesOf,
  hashFile,
  leafFile,
  segmentFile,
} from './commit';
import { encodeSupersessions, readSupersessions, supersessionFiles } from './supersession-files';

/** The files of one shard. */
export class ShardDirectory {
  constructor(readonly path: string) {}

  /** Reads the commit, and deletes what a crash left beside it. */
  async recover(): Promise<Commit> {
    await mkdir(this.path, { recursive: true });
    const commit = (await this.readCommit()) ?? EMPTY_COMMIT;
    const needed = new Set([COMMIT_FILE, ...filesOf(commit)]);
    const present = new Set(await readdir(this.path));
    const missing = filesOf(commit).find((file) => !present.has(file));
    if (missing) throw corruption(missing, 'it is missing');
    await this.remove([...present].filter((file) => !needed.has(file)));
    return commit;
  }

  async readCommit(): Promise<Commit | undefined> {
    const content = await readCheckedFile(join(this.path, COMMIT_FILE));
    return content && decodeCommit(content);
  }

  /** Replaces the commit in one step. */
  async writeCommit(commit: Commit): Promise<void> {
    const next = join(this.path, `${COMMIT_FILE}.next`);
    // The commands can be thousands of plain objects, which the engine writes five times as fast.
    const commands = new RawJson(JSON.stringify(commit.commands));
    await writeCheckedFile(next, Buffer.from(stringifyJson({ ...commit, commands })));
    await rename(next, join(this.path, COMMIT_FILE));
    const directory = await open(this.path);
    await directory.sync().finally(() => directory.close());
  }

  segmentPath(name: string): string {
    return join(this.path, segmentFile(name));
  }

  leafPath(name: string): string {
    return join(this.path, leafFile(name));
  }

  writeDefinition(definition: IndexDefinition): Promise<void> {
    return writeCheckedFile(
      join(this.path, definitionFile(definition.version)),
      Buffer.from(stringifyJson(definition)),
    );
  }

  async readDefinition(version: number): Promise<IndexDefinition> {
    return decodeDefinition(await this.readNeeded(definitionFile(version)));
  }

  /** Writes the files that a segment needs beside those that it had with `saved` supersessions. */
  async writeSupersessions(segment: CommittedSegment, all: Supersessions, saved: number): Promise<void> {
    for (const { file, from, to } of supersessionFiles(segment)) {
      if (to > saved) await writeCheckedFile(join(this.path, file), encodeSupersessions(all.slice(from, to)));
    }
  }

  readSupersessions(segment: CommittedSegment): Promise<Supersessions> {
    return readSupersessions(segment, (file) => this.readNeeded(file));
  }

  writeHashes(root: string, hashes: readonly Hash[]): Promise<void> {
    return writeCheckedFile(join(this.path, hashFile(root)), Buffer.from(hashes.join(''), 'latin1'));
  }

  async readHashes(root: string): Promise<Hash[]> {
    return decodeHashes(await this.readNeeded(hashFile(root)));
  }

  async remove(files: string[]): Promise<void> {
    await Promise.all(files.map((file) => rm(join(this.path, file), { force: true, recursive: true })));
  }

  private async readNeeded(file: string): Promise<Buffer> {
    const content = await readCheckedFile(join(this.path, file));
    if (!content) throw corruption(file, 'it is missing');
    return content;
  }
}
