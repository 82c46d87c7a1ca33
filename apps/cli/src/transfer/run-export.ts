import { pipeline } from 'node:stream/promises';
import { exportIndex, type ExportOptions } from '#transfer';
import { clientOf, type ServerFlags } from '../server-client';

export type ExportFlags = ExportOptions & ServerFlags;

export async function runExport(flags: ExportFlags): Promise<void> {
  const client = clientOf(flags);
  const onExpired = (time: string): void =>
    console.error(`Versions that were superseded by ${time} have been deleted, and are not in this export.`);
  try {
    await pipeline(exportIndex(client, { ...flags, onExpired }), process.stdout, { end: false });
  } catch (error) {
    // A reader such as `head` has seen enough.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}
