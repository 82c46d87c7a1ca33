import { mkdir, open, readdir, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { type Commit, COMMIT_FILE, filesOf } from './commit';
import type { SegmentStore } from './segment-store';
import type { ShardDirectory } from './shard-directory';

/** Bytes in one piece of a file: several messages of the bus, and little to hold. */
const PIECE_BYTES = 4 * 1024 * 1024;

export interface CommitListing {
  commit: Commit;
}

/** Another copy of the same shard. */
export interface Peer {
  list(): Promise<CommitListing>;
  /** Empty at the end, and unset if the peer's commit no longer has the file. */
  read(file: string, offset: number): Promise<Uint8Array | undefined>;
}

/** A store as others see it. It holds nothing back for them, so one that stalls costs no disk space. */
export function peerOf(store: SegmentStore): Peer {
  return {
    list: () => Promise.resolve({ commit: store.commit }),
    async read(file, offset) {
      const handle = await store.atRest(async (commit) =>
        filesOf(commit).includes(file) ? open(join(store.directory.path, file)) : undefined,
      );
      if (!handle) return undefined;
      try {
        const length = Math.min(PIECE_BYTES, (await handle.stat()).size - offset);
        const { buffer, bytesRead } = await handle.read(Buffer.alloc(length), 0, length, offset);
        return buffer.subarray(0, bytesRead);
      } finally {
        await handle.close();
      }
    },
  };
}

/**
 * Gives a directory that has no commit that of a peer. The peer goes on flushing and merging, so this takes its
 * latest commit again until it has all the files of one. Equal names mean equal bytes, so none is fetched twice.
 */
export async function copyFromPeer(directory: ShardDirectory, peer: Peer): Promise<void> {
  await mkdir(directory.path, { recursive: true });
  for (;;) {
    const present = new Set(await readdir(directory.path));
    if (present.has(COMMIT_FILE)) return;
    const { commit } = await peer.list();
    let isWhole = true;
    // The small files come first, since they are the soonest to be replaced.
    for (const file of filesOf(commit).reverse()) {
      if (!present.has(file) && !(await copyFile(directory, peer, file))) isWhole = false;
    }
    if (isWhole) return directory.writeCommit(commit);
  }
}

async function copyFile(directory: ShardDirectory, peer: Peer, file: string): Promise<boolean> {
  const partial = join(directory.path, 'incoming');
  const handle = await open(partial, 'w');
  try {
    for (let offset = 0; ;) {
      const piece = await peer.read(file, offset);
      if (!piece) return false;
      if (piece.length === 0) break;
      await handle.writeFile(piece);
      offset += piece.length;
    }
    await handle.sync();
  } finally {
    await handle.close();
  }
  await rename(partial, join(directory.path, file));
  return true;
}
