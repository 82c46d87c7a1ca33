import { exportIndex, type ExportOptions } from '#transfer';
import { clientOf, type ServerFlags } from '../server-client';
import { writeToStandardOutput } from '../standard-output';

export type ExportFlags = ExportOptions & ServerFlags;

export async function runExport(flags: ExportFlags): Promise<void> {
  const onExpired = (time: string): void =>
    console.error(`Versions that were superseded by ${time} have been deleted, and are not in this export.`);
  await writeToStandardOutput(exportIndex(clientOf(flags), { ...flags, onExpired }));
}
