import { AnnalError } from '#errors';
import { eachAtOnce } from '../remote/each-at-once';
import type { BlobTask, TaskOutcome } from './blob-tester';
import { chanceOf, type TestContent } from './test-blobs';

/** Writers that race for one name: enough for a store without conditional writes to show it. */
const RIVALS = 3;
const RIVAL_BYTES = 16;

export interface AnalysisOptions {
  /** The folder of this analysis's blobs. */
  path: string;
  seed: number;
  blobCount: number;
  concurrency: number;
  maxBlobBytes: number;
  /** At least `blobCount`. */
  maxTotalBytes: number;
  readNodeCount: number;
  earlyReadNodeCount: number;
  rareActionProbability: number;
  rarelyAbortWrites: boolean;
  /** Races of create-only writes. */
  raceCount: number;
}

export interface TimedTask extends TaskOutcome {
  node: string;
  bytes: number;
}

export interface BlobTrial {
  name: string;
  size: number;
  /** The range that was read. */
  start: number;
  end: number;
  overwritten: boolean;
  writes: TimedTask[];
  /** Those that ran beside the last write. */
  earlyReads: TimedTask[];
  reads: TimedTask[];
}

export interface Analysis {
  trials: BlobTrial[];
  listingMs: number;
  deletionMs: number;
}

export type Perform = (node: string, task: BlobTask) => Promise<TaskOutcome>;

/** Tests whether a repository behaves as snapshots need it to. The same seed makes the same choices. */
export class RepositoryAnalysis {
  /** The size of each blob that should be there. */
  private readonly expected = new Map<string, number>();

  constructor(
    private readonly options: AnalysisOptions,
    private readonly nodes: readonly string[],
    private readonly perform: Perform,
  ) {}

  /** Throws `repository_verification_exception` at the first fault, and then leaves its blobs to the caller. */
  async run(): Promise<Analysis> {
    const { concurrency, raceCount, path } = this.options;
    const trials: BlobTrial[] = [];
    await eachAtOnce([...this.sizes().entries()], concurrency, async ([number, size]) => {
      trials[number] = await this.tryBlob(`blob-${number}`, size);
    });
    const races = Array.from({ length: raceCount }, (_, number) => `race-${number}`);
    await eachAtOnce(races, concurrency, (label) => this.race(label));
    const listingMs = await this.checkListing();
    const { elapsedMs: deletionMs } = await this.perform(this.nodes[0], {
      kind: 'clear',
      prefix: `${path}/`,
    });
    this.expected.clear();
    await this.checkListing();
    return { trials, listingMs, deletionMs };
  }

  /** The first is the largest allowed, and the others are spread evenly over the orders of magnitude below. */
  private sizes(): number[] {
    const { blobCount, maxBlobBytes } = this.options;
    let left = this.options.maxTotalBytes;
    return Array.from({ length: blobCount }, (_, number) => {
      const wanted = Math.round(maxBlobBytes ** (number === 0 ? 1 : this.chance(`size-${number}`)));
      const size = Math.min(wanted, left - (blobCount - number - 1));
      left -= size;
      return size;
    });
  }

  private async tryBlob(label: string, size: number): Promise<BlobTrial> {
    const { path, readNodeCount, earlyReadNodeCount, rareActionProbability, rarelyAbortWrites } =
      this.options;
    const rarely = (action: string): boolean => this.chance(`${label}/${action}`) < rareActionProbability;
    const [name, nodes] = [`${path}/${label}`, this.nodesFor(label)];
    const [earlier, content] = [this.content(`${label}/earlier`, size), this.content(label, size)];
    const { start, end } = this.rangeFor(label, size);
    const read = (count: number, candidates: TestContent[], allowed: TaskOutcome['result'][]) => {
      const task = { kind: 'read', name, candidates, start, end } as const;
      return nodes
        .toReversed()
        .slice(0, count)
        .map((node) => this.expect(node, task, allowed));
    };

    const [overwritten, abandon] = [rarely('overwrite'), rarelyAbortWrites && rarely('abandon')];
    const writes = overwritten
      ? [await this.expect(nodes[0], { kind: 'write', name, content: earlier }, ['done'])]
      : [];
    const before = overwritten ? [earlier] : [];
    const [write, ...earlyReads] = await allEnded([
      this.expect(nodes[0], { kind: 'write', name, content, abandon }, [abandon ? 'abandoned' : 'done']),
      ...read(
        rarely('read early') ? earlyReadNodeCount : 0,
        [content, ...before],
        overwritten ? ['done'] : ['done', 'missing'],
      ),
    ]);
    const exists = overwritten || !abandon;
    const reads = await allEnded(
      read(readNodeCount, [abandon ? earlier : content], [exists ? 'done' : 'missing']),
    );
    if (exists) this.expected.set(name, size);
    return { name, size, start, end, overwritten, writes: [...writes, write], earlyReads, reads };
  }

  /** This is how a second writer to a repository is found out. */
  private async race(label: string): Promise<void> {
    const [name, nodes] = [`${this.options.path}/${label}`, this.nodesFor(label)];
    const contents = Array.from({ length: RIVALS }, (_, rival) =>
      this.content(`${label}/${rival}`, RIVAL_BYTES),
    );
    const writes = await allEnded(
      contents.map((content, rival) =>
        this.expect(nodes[rival % nodes.length], { kind: 'write', name, content, createOnly: true }, [
          'done',
          'taken',
        ]),
      ),
    );
    const candidates = contents.filter((_, rival) => writes[rival].result === 'done');
    if (candidates.length !== 1) {
      throw fault(
        `${candidates.length} of ${RIVALS} create-only writes of [${name}] succeeded, where exactly one must`,
      );
    }
    await this.expect(nodes[0], { kind: 'read', name, candidates, start: 0, end: RIVAL_BYTES }, ['done']);
    this.expected.set(name, RIVAL_BYTES);
  }

  /** Gives the milliseconds that the listing took. */
  private async checkListing(): Promise<number> {
    const listing = await this.perform(this.nodes.at(-1)!, { kind: 'list', prefix: `${this.options.path}/` });
    const listed = new Map(listing.entries!.map(({ name, size }) => [name, size]));
    for (const name of [...listed.keys(), ...this.expected.keys()]) {
      if (listed.get(name) === this.expected.get(name)) continue;
      const describe = (size?: number): string => (size === undefined ? 'absent' : `${size} bytes long`);
      throw fault(
        `a listing shows [${name}] as ${describe(listed.get(name))}, but it should be ${describe(this.expected.get(name))}`,
      );
    }
    return listing.elapsedMs;
  }

  private async expect(
    node: string,
    task: Extract<BlobTask, { name: string }>,
    allowed: TaskOutcome['result'][],
  ): Promise<TimedTask> {
    const outcome = await this.perform(node, task);
    if (!allowed.includes(outcome.result)) {
      throw fault(`a ${task.kind} of [${task.name}] on the node [${node}] ${SURPRISES[outcome.result]}`);
    }
    const bytes = task.kind === 'write' ? task.content.size : task.end - task.start;
    return { ...outcome, node, bytes: outcome.result === 'done' ? bytes : 0 };
  }

  /** Half the blobs are read whole, and the others in some range. */
  private rangeFor(label: string, size: number): { start: number; end: number } {
    if (this.chance(`${label}/whole`) < 0.5) return { start: 0, end: size };
    const start = Math.floor(this.chance(`${label}/start`) * size);
    return { start, end: start + 1 + Math.floor(this.chance(`${label}/length`) * (size - start)) };
  }

  private nodesFor(label: string): string[] {
    return this.nodes.toSorted((a, b) => this.chance(`${label}/${a}`) - this.chance(`${label}/${b}`));
  }

  private content(label: string, size: number): TestContent {
    return { seed: `${this.options.seed}/${label}/bytes`, size };
  }

  private chance(label: string): number {
    return chanceOf(`${this.options.seed}/${label}`);
  }
}

const SURPRISES: Record<TaskOutcome['result'], string> = {
  done: 'succeeded, though the blob was never written to its end',
  taken: 'found its name taken',
  abandoned: 'was given up',
  missing: 'did not find the blob that had been written',
  wrong: 'gave other bytes than were last written',
};

function fault(reason: string): AnnalError {
  return new AnnalError('repository_verification_exception', reason);
}

/** Lets every task end before it reports a failure, so that none writes after the blobs are cleared. */
async function allEnded<T>(tasks: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(tasks);
  return Promise.all(tasks);
}
