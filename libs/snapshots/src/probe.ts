import { randomBytes } from 'node:crypto';
import { AnnalError } from '#errors';
import { contentOf, type Repository } from '#repositories';
import { readCatalog } from './format/catalog';

/** A blob that one process has written for the others to find. Its name is also its content. */
export async function writeProbe({ store }: Repository): Promise<string> {
  const name = `tests/${randomBytes(10).toString('hex')}`;
  await store.write(name, contentOf(Buffer.from(name)), { createOnly: true });
  return name;
}

/** Shows that this process reaches the same storage as the one that wrote `probe`, and can do there what it must. */
export async function answerProbe(repository: Repository, probe: string | undefined): Promise<void> {
  if (probe === undefined) return void (await readCatalog(repository));
  if ((await repository.store.read(probe)).toString() !== probe) {
    throw new AnnalError('repository_verification_exception', `the blob [${probe}] is not what was written`);
  }
  await repository.store.delete([await writeProbe(repository)]);
}
