import { pipeline } from 'node:stream/promises';

/** Writes at the reader's pace. It is no failure if a reader such as `head` has seen enough. */
export async function writeToStandardOutput(chunks: AsyncIterable<string | Buffer>): Promise<void> {
  try {
    await pipeline(chunks, process.stdout, { end: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}
