import { AnnalError, isAnnalError } from '#errors';
import { BLOB_EXISTS, BLOB_MISSING, type BlobEntry, listBlobs } from '../blob-store';
import type { Repository } from '../repository';
import { bytesOf, STEP_BYTES, type TestContent } from './test-blobs';

const ABANDONED = 'abandoned_write_exception';

/** One thing that an analysis asks of a node. */
export type BlobTask =
  /** An abandoned write fails on purpose before its end. */
  | { kind: 'write'; name: string; content: TestContent; createOnly?: boolean; abandon?: boolean }
  /** It finds which of the candidates the bytes from `start` up to `end` belong to. */
  | { kind: 'read'; name: string; candidates: TestContent[]; start: number; end: number }
  | { kind: 'list'; prefix: string }
  /** It deletes all under the prefix. */
  | { kind: 'clear'; prefix: string };

export interface TaskOutcome {
  result: 'done' | 'taken' | 'abandoned' | 'missing' | 'wrong';
  /** Those of a listing. */
  entries?: BlobEntry[];
  elapsedMs: number;
  throttledMs: number;
}

/** Carries out one task on this node's connection to a repository, within its throttles. */
export class BlobTester {
  private throttledMs = 0;

  private constructor(
    private readonly repository: Repository,
    private readonly signal?: AbortSignal,
  ) {}

  static async perform(repository: Repository, task: BlobTask, signal?: AbortSignal): Promise<TaskOutcome> {
    const [tester, started] = [new BlobTester(repository, signal), performance.now()];
    const outcome = await tester.carryOut(task).catch((error: unknown) => {
      if (isAnnalError(error, BLOB_EXISTS)) return { result: 'taken' } as const;
      if (isAnnalError(error, BLOB_MISSING)) return { result: 'missing' } as const;
      if (isAnnalError(error, ABANDONED)) return { result: 'abandoned' } as const;
      throw error;
    });
    return { ...outcome, elapsedMs: performance.now() - started, throttledMs: tester.throttledMs };
  }

  private async carryOut(task: BlobTask): Promise<Pick<TaskOutcome, 'result' | 'entries'>> {
    const { store } = this.repository;
    if (task.kind === 'read') return { result: (await this.matches(task)) ? 'done' : 'wrong' };
    if (task.kind === 'write') {
      const content = { size: task.content.size, chunks: this.chunksOf(task.content, task.abandon) };
      await store.write(task.name, content, { createOnly: task.createOnly, signal: this.signal });
      return { result: 'done' };
    }
    const entries = await listBlobs(store, task.prefix);
    if (task.kind === 'clear') await store.delete(entries.map(({ name }) => name));
    return { result: 'done', entries };
  }

  private async *chunksOf(content: TestContent, abandon = false): AsyncIterable<Buffer> {
    const size = abandon ? Math.floor(content.size / 2) : content.size;
    for (let offset = 0; offset < size; offset += STEP_BYTES) {
      const chunk = bytesOf(content, offset, Math.min(STEP_BYTES, size - offset));
      this.throttledMs += await this.repository.snapshotThrottle.pass(chunk.length, this.signal);
      yield chunk;
    }
    if (abandon) throw new AnnalError(ABANDONED, 'the analysis gave this write up on purpose');
  }

  /** Each step may belong to another candidate, as a blob can be replaced between two of them. */
  private async matches({
    name,
    candidates,
    start,
    end,
  }: Extract<BlobTask, { kind: 'read' }>): Promise<boolean> {
    for (let offset = start; offset < end; offset += STEP_BYTES) {
      const length = Math.min(STEP_BYTES, end - offset);
      this.throttledMs += await this.repository.restoreThrottle.pass(length, this.signal);
      const isWhole = length === candidates[0].size;
      const range = isWhole ? undefined : { offset, length };
      const bytes = await this.repository.store.read(name, { range, signal: this.signal });
      if (!candidates.some((content) => bytes.equals(bytesOf(content, offset, length)))) return false;
    }
    return true;
  }
}
