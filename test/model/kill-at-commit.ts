import { cpSync, renameSync, rmSync } from 'node:fs';
import { ShardDirectory } from '../../libs/shard/src/store/shard-directory';

/**
 * Does some work, and then restarts the shard from its directory as a kill would have left it: just before or after
 * one of the work's commits, with no cleaning up. `step` counts those moments from 0.
 */
export async function killAtCommit(subject, step, work) {
  const image = `${subject.directory}-killed`;
  const { writeCommit } = ShardDirectory.prototype;
  let moments = 0;
  const pass = (path) => path === subject.directory && moments++ === step && copyLeniently(path, image);
  ShardDirectory.prototype.writeCommit = async function (commit) {
    pass(this.path);
    await writeCommit.call(this, commit);
    pass(this.path);
  };
  try {
    await work();
  } finally {
    await subject.crash();
    ShardDirectory.prototype.writeCommit = writeCommit;
  }
  if (moments > step) {
    rmSync(subject.directory, { recursive: true });
    renameSync(image, subject.directory);
  }
  await subject.start();
}

/** A file that no commit names may be deleted while it is copied. */
function copyLeniently(from, to) {
  for (;;) {
    try {
      return cpSync(from, to, { recursive: true });
    } catch (error) {
      if (error.code !== 'ENOENT') throw error;
    }
  }
}
