import { formatByteSize, formatDuration } from '#notation';
import type { Analysis, AnalysisOptions, BlobTrial, TimedTask } from '#repositories';

/** Writes amounts as numbers, and for `?human` in words too. */
class Amounts {
  constructor(private readonly human: boolean) {}

  size(name: string, bytes: number): object {
    return { [name]: this.human ? formatByteSize(bytes) : undefined, [`${name}_bytes`]: bytes };
  }

  time(name: string, milliseconds: number): object {
    const nanoseconds = Math.round(milliseconds * 1e6);
    return { [name]: this.human ? formatDuration(milliseconds) : undefined, [`${name}_nanos`]: nanoseconds };
  }
}

export function renderAnalysis(
  options: AnalysisOptions,
  { trials, listingMs, deletionMs }: Analysis,
  { detailed, human = false }: { detailed: boolean; human?: boolean },
): object {
  const amounts = new Amounts(human);
  return {
    blob_count: options.blobCount,
    concurrency: options.concurrency,
    read_node_count: options.readNodeCount,
    early_read_node_count: options.earlyReadNodeCount,
    ...amounts.size('max_blob_size', options.maxBlobBytes),
    ...amounts.size('max_total_data_size', options.maxTotalBytes),
    seed: options.seed,
    rare_action_probability: options.rareActionProbability,
    blob_path: options.path,
    // An analysis that finds an issue answers with an error instead.
    issues_detected: [],
    summary: {
      write: summaryOf(
        trials.flatMap(({ writes }) => writes),
        amounts,
      ),
      read: summaryOf(
        trials.flatMap(({ earlyReads, reads }) => [...earlyReads, ...reads]),
        amounts,
      ),
    },
    details: detailed ? trials.map((trial) => detailsOf(trial, amounts)) : undefined,
    ...amounts.time('listing_elapsed', listingMs),
    ...amounts.time('delete_elapsed', deletionMs),
  };
}

function summaryOf(tasks: TimedTask[], amounts: Amounts): object {
  const done = tasks.filter(({ result }) => result === 'done');
  const total = (name: 'bytes' | 'throttledMs' | 'elapsedMs'): number =>
    done.reduce((sum, task) => sum + task[name], 0);
  return {
    count: done.length,
    ...amounts.size('total_size', total('bytes')),
    ...amounts.time('total_throttled', total('throttledMs')),
    ...amounts.time('total_elapsed', total('elapsedMs')),
  };
}

function detailsOf(
  { name, size, start, end, overwritten, writes, earlyReads, reads }: BlobTrial,
  amounts: Amounts,
): object {
  const [write, overwrite] = writes;
  const nodeOf = ({ node }: TimedTask): object => ({ id: node, name: node });
  return {
    blob: {
      name,
      ...amounts.size('size', size),
      read_start: start,
      read_end: end,
      read_early: earlyReads.length > 0,
      overwritten,
    },
    writer_node: nodeOf(write),
    ...amounts.time('write_elapsed', write.elapsedMs),
    ...(overwrite && amounts.time('overwrite_elapsed', overwrite.elapsedMs)),
    ...amounts.time('write_throttled', write.throttledMs),
    reads: [...earlyReads, ...reads].map((read) => ({
      node: nodeOf(read),
      before_write_complete: earlyReads.includes(read) || undefined,
      found: read.result === 'done',
      ...amounts.time('elapsed', read.elapsedMs),
      ...amounts.time('throttled', read.throttledMs),
    })),
  };
}
