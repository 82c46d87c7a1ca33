import { readFileSync } from 'node:fs';
import { AnnalError, messageOf } from '#errors';

/** Reads the small file that a flag names, if it was given. */
export function readNamedFile(flag: string, path: string | undefined): Buffer | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    throw new AnnalError('settings_exception', `cannot read ${flag}: ${messageOf(error)}`);
  }
}
