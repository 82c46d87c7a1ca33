import { AnnalError, isAnnalError } from '#errors';
import { importInput, type ImportListener, type ImportOptions, ImportStopped, openInput } from '#transfer';
import { clientOf, type ServerFlags } from '../server-client';
import { Progress } from './progress';

export type ImportFlags = ImportOptions & ServerFlags;

const figure = (count: number): string => count.toLocaleString('en-US');
const records = (count: number): string => `${figure(count)} ${count === 1 ? 'record' : 'records'}`;

function listenerOf(progress: Progress): ImportListener {
  return {
    onBytesRead: (bytes) => progress.showBytes(bytes),
    onWritten: ({ written }) => progress.showWritten(figure(written)),
    onNotice: (notice) => progress.say(`note: ${notice}`),
    onRefusal: ({ line, reason }) => progress.say(`line ${line} was refused: ${reason}`),
  };
}

/** The first Ctrl-C lets the import say how far it got, and a second ends it at once. */
function interruption(): AbortSignal {
  const interrupted = new AbortController();
  const interrupt = (): void => interrupted.abort(new AnnalError('task_cancelled_exception', 'interrupted'));
  process.once('SIGINT', interrupt);
  return interrupted.signal;
}

function explainStop({ cause, tally, inDoubt }: ImportStopped, skipped: number): void {
  console.error(isAnnalError(cause) ? `annal: ${cause.message}` : cause);
  const done = skipped + tally.written + tally.refused;
  if (done === 0 && !inDoubt) return console.error('Nothing was written.');
  console.error(`Wrote ${records(tally.written)}. To resume, run the same command with --skip ${done}.`);
  if (!inDoubt) return;
  console.error(
    `The next ${records(inDoubt.records)} (lines ${inDoubt.firstLine} to ${inDoubt.lastLine}) may have been ` +
      'written too. Resuming writes them again: as one more version, or as a copy where a record has no id.',
  );
}

/** Gives the exit code: 0 only if every record was written. */
export async function runImport(file: string, flags: ImportFlags): Promise<number> {
  const input = await openInput(file);
  const progress = new Progress(input.size);
  const listener = listenerOf(progress);
  const client = clientOf(flags, listener.onNotice);
  const started = performance.now();
  try {
    const importing = importInput(client, input, { ...flags, signal: interruption() }, listener);
    const { written, refused } = await importing.finally(() => progress.stop());
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    if (written + refused === 0 && !flags.skip) console.error('note: the input holds no records');
    console.log(`Imported ${records(written)}${flags.index ? ` into ${flags.index}` : ''} in ${seconds} s.`);
    if (refused > 0)
      console.error(`The server refused ${records(refused)}; mend those lines and import them alone.`);
    return refused > 0 ? 1 : 0;
  } catch (error) {
    if (!(error instanceof ImportStopped)) throw error;
    explainStop(error, flags.skip ?? 0);
    return 1;
  }
}
