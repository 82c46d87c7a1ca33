import { randomBytes } from 'node:crypto';

const PENDING_SUFFIX = /\.pending-[0-9a-f]+$/;

/** What a file is called until it is whole. A write that is cut short leaves it so. */
export function pendingNameOf(name: string): string {
  return `${name}.pending-${randomBytes(6).toString('hex')}`;
}

/** The name that a pending file was to get. Any other name is given back as it is. */
export function finalNameOf(name: string): string {
  return name.replace(PENDING_SUFFIX, '');
}
