import { mkdir, open, readdir, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { checkedPieceOf, fileSource } from '#segments';
import { checkedBytesOf } from './checked-file';
import { type Commit, COMMIT_FILE, filesOf, pagedFilesOf, PARTIAL_FILE } from './commit';
import type { SegmentStore } from './segment-store';
import type { ShardDirectory } from './shard-directory';

export interface CommitListing {
  commit: Commit;
}

/** Another copy of the same shard. */
export interface Peer {
  list(): Promise<CommitListing>;
  /** The next piece, checked. Empty at the end, and unset if the peer's commit no longer has the file. */
  read(file: string, offset: number): Promise<Uint8Array | undefined>;
}

/** A store as others see it. It holds nothing back for them, so one that stalls costs no disk space. */
export function peerOf(store: SegmentStore): Peer {
  return {
    list: () => Promise.resolve({ commit: store.commit }),
    read: (file, offset) =>
      store.atRest(async (commit) => {
        if (!filesOf(commit).includes(file)) return undefined;
        const source = fileSource(join(store.directory.path, file));
        try {
          if (pagedFilesOf(commit).includes(file)) return await checkedPieceOf(source, offset);
          return offset === 0 ? await checkedBytesOf(source) : Buffer.alloc(0);
        } finally {
          source.close();
        }
      }),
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
  const partial = join(directory.path, PARTIAL_FILE);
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
