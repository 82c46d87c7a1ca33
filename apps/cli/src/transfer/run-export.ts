import { pipeline } from 'node:stream/promises';
import { exportIndex, type ExportOptions, RestClient } from '#transfer';

export interface ExportFlags extends ExportOptions {
  url: string;
}

export async function runExport(flags: ExportFlags): Promise<void> {
  try {
    await pipeline(exportIndex(new RestClient(flags.url), flags), process.stdout, { end: false });
  } catch (error) {
    // A reader such as `head` has seen enough.
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}
