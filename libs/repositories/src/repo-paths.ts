import { realpath } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { repositoryError } from './repository-type';

/** Where a location really lies, which must be under one of `repoPaths`. A relative one starts at the first. */
export async function allowedPath(location: string, repoPaths: readonly string[]): Promise<string> {
  if (repoPaths.length === 0) {
    throw repositoryError(
      `the location [${location}] is not allowed: start Annal with --path-repo (path.repo)`,
    );
  }
  if (location.includes('\0')) throw repositoryError('a location must not contain a null character');
  const path = await realPathOf(resolve(repoPaths[0], location));
  const roots = await Promise.all(repoPaths.map(realPathOf));
  if (roots.some((root) => isWithin(root, path))) return path;
  throw repositoryError(`the location [${location}] is not under any directory of --path-repo (path.repo)`);
}

/** Where a name under a real directory really lies. It need not exist. */
export async function pathWithin(root: string, name: string): Promise<string> {
  const path = await realPathOf(join(root, name));
  if (isWithin(root, path)) return path;
  throw repositoryError(`[${name}] leads out of the repository through a symbolic link`);
}

export function hasCode(error: unknown, code: string): boolean {
  return (error as NodeJS.ErrnoException | undefined)?.code === code;
}

/** Follows the links in as much of the path as exists. */
async function realPathOf(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return join(await realPathOf(dirname(path)), basename(path));
    throw repositoryError(`[${path}] cannot be reached: ${(error as NodeJS.ErrnoException).code}`);
  }
}

function isWithin(root: string, path: string): boolean {
  const steps = relative(root, path);
  return steps.split(sep)[0] !== '..' && !isAbsolute(steps);
}
