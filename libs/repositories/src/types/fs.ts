import { link, lstat, mkdir, open, readdir, rename, rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import {
  type BlobContent,
  type BlobEntry,
  blobExists,
  blobMissing,
  type BlobStore,
  type ReadOptions,
  type WriteOptions,
} from '../blob-store';
import { pendingNameOf } from '../pending-name';
import { allowedPath, hasCode, pathWithin } from '../repo-paths';
import { type RepositoryType, requiredSetting } from '../repository-type';

export const FS: RepositoryType = {
  settings: ['location'],
  open: async (settings, { repoPaths }) =>
    new FileStore(await allowedPath(requiredSetting(settings, 'location'), repoPaths)),
};

/** Blobs as files. No symbolic link is followed out of the root, whenever it was made. */
export class FileStore implements BlobStore {
  /** `root` comes from `allowedPath`. It is made by the first write. */
  constructor(private readonly root: string) {}

  async read(name: string, { range }: ReadOptions = {}): Promise<Buffer> {
    const file = await open(await pathWithin(this.root, name)).catch((error: unknown) => {
      throw hasCode(error, 'ENOENT') ? blobMissing(name) : error;
    });
    try {
      if (!range) return await file.readFile();
      const bytes = Buffer.allocUnsafe(range.length);
      let done = 0;
      while (done < range.length) {
        const { bytesRead } = await file.read(bytes, done, range.length - done, range.offset + done);
        if (bytesRead === 0) break;
        done += bytesRead;
      }
      return bytes.subarray(0, done);
    } finally {
      await file.close();
    }
  }

  async write(name: string, content: BlobContent, { createOnly, signal }: WriteOptions = {}): Promise<void> {
    const path = await pathWithin(this.root, name);
    const firstMade = await mkdir(dirname(path), { recursive: true });
    const pending = pendingNameOf(path);
    try {
      await writeSynced(pending, content, signal);
      // Unlike a rename, a link fails where the name is taken.
      await (createOnly ? link(pending, path) : rename(pending, path));
    } catch (error) {
      throw hasCode(error, 'EEXIST') ? blobExists(name) : error;
    } finally {
      await rm(pending, { force: true });
    }
    await syncDirectories(dirname(path), dirname(firstMade ?? path));
  }

  list(prefix: string): AsyncIterable<BlobEntry> {
    return this.walk(prefix.slice(0, prefix.lastIndexOf('/') + 1), prefix);
  }

  async delete(names: readonly string[]): Promise<void> {
    for (const name of names) await rm(await pathWithin(this.root, name), { force: true });
    for (const folder of new Set(names.map(dirname))) await this.removeIfEmpty(folder);
  }

  private async *walk(folder: string, prefix: string): AsyncIterable<BlobEntry> {
    const path = await pathWithin(this.root, folder);
    for (const entry of (await unlessMissing(readdir(path))) ?? []) {
      const name = folder + entry;
      const stats = name.startsWith(prefix) ? await unlessMissing(lstat(join(path, entry))) : undefined;
      if (stats?.isDirectory()) yield* this.walk(`${name}/`, prefix);
      else if (stats?.isFile()) yield { name, size: stats.size };
    }
  }

  /** Folders at the top stay, since another process may be about to write into one. */
  private async removeIfEmpty(folder: string): Promise<void> {
    for (; folder.includes('/'); folder = dirname(folder)) {
      await rmdir(await pathWithin(this.root, folder)).catch(() => {});
    }
  }
}

async function writeSynced(path: string, { chunks }: BlobContent, signal?: AbortSignal): Promise<void> {
  const file = await open(path, 'wx');
  try {
    for await (const chunk of chunks) await file.writeFile(chunk, { signal });
    await file.sync();
  } finally {
    await file.close();
  }
}

async function syncDirectories(innermost: string, outermost: string): Promise<void> {
  const directory = await open(innermost);
  await directory.sync().finally(() => directory.close());
  if (innermost !== outermost) await syncDirectories(dirname(innermost), outermost);
}

function unlessMissing<T>(result: Promise<T>): Promise<T | undefined> {
  return result.catch((error: unknown) => {
    if (hasCode(error, 'ENOENT')) return undefined;
    throw error;
  });
}
