import type { Input } from '../input/input';
import { operationsOf, type ReadingListener, type ReadingOptions } from '../input/operations';
import { badInput } from '../operation';
import type { RestClient } from '../rest-client';
import { type Destination, writeBatch } from './bulk-request';
import { BulkWriter, ImportStopped, type Tally, type WriterListener } from './bulk-writer';

export interface ImportOptions extends ReadingOptions, Destination {
  /** Records at the start that an earlier run dealt with. */
  skip?: number;
  /** Stops the import between two records, with the signal's reason as the cause. */
  signal?: AbortSignal;
}

export type ImportListener = ReadingListener & WriterListener;

/**
 * Writes the records of an input in order. One that the server refuses is reported and the rest go on. Input
 * that cannot be read, or a server that fails, throws `ImportStopped` once all before that place is written.
 */
export async function importInput(
  client: RestClient,
  input: Input,
  options: ImportOptions,
  listener: ImportListener,
): Promise<Tally> {
  const writer = new BulkWriter((batch) => writeBatch(client, options, batch), listener);
  let toSkip = options.skip ?? 0;
  try {
    for await (const operation of operationsOf(input, options, listener)) {
      options.signal?.throwIfAborted();
      if (options.index === undefined && !operation.metadata.has('_index')) {
        throw badInput(operation.line, 'the record names no index; add --index');
      }
      if (toSkip > 0) toSkip--;
      else await writer.add(operation);
    }
  } catch (error) {
    await writer.finish();
    throw new ImportStopped(error, writer.tally);
  }
  await writer.finish();
  return writer.tally;
}
