import { pipeline } from 'node:stream/promises';
import { exportIndex, type ExportOptions, RestClient } from '#transfer';

export interface ExportFlags extends ExportOptions {
  url: string;
}

export async function runExport(flags: ExportFlags): Promise<void> {
  const client = new RestClient(flags.url, (notice) => console.error(`note: ${notice}`));
  try {
    await pipeline(exportIndex(client, flags), process.stdout, { end: false });
  } catch (error) {
    // A reader such as `head` has seen enough.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}
