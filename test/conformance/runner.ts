import { messageOf } from '#errors';
import type { HttpClient } from '../harness';
import { cleanSlate } from './clean-slate';
import { Routes } from './routes';
import { SectionRun } from './section-run';
import { reasonToSkip } from './skips';
import { readList, type SectionName, Suite } from './suite';

export interface RunOptions {
  directory: string;
  /** Paths of files that name the sections to run. Default: all of the suite. */
  lists?: string[];
  /** The path of a file that names sections to leave out. */
  skip?: string;
  /** Runs only sections whose file or name holds this text. */
  only?: string;
  report(line: string): void;
}

export type Tally = Record<'passed' | 'failed' | 'skipped', number>;

/** How much of a failure's message, and of the request before it, is shown. */
const MAX_DETAIL_CHARS = 600;

/** Runs sections one after the other. It deletes everything on the server before each. */
export async function runSuite(client: HttpClient, options: RunOptions): Promise<Tally> {
  const { directory, lists, skip, only = '', report } = options;
  const [suite, routes] = [new Suite(directory), new Routes(directory)];
  const excused = new Set(skip === undefined ? [] : readList(skip).map(titleOf));
  const chosen = (lists?.flatMap(readList) ?? suite.names()).filter((name) => titleOf(name).includes(only));
  const tally: Tally = { passed: 0, failed: 0, skipped: 0 };
  for (const name of chosen) {
    const run = new SectionRun(client, routes);
    try {
      const reason = excused.has(titleOf(name))
        ? 'it is in the skip file'
        : reasonToSkip(suite.section(name));
      if (reason) {
        report(`SKIP ${titleOf(name)}: ${reason}`);
        tally.skipped++;
        continue;
      }
      await cleanSlate(client);
      await run.play(suite.section(name));
      tally.passed++;
    } catch (error) {
      const details = [messageOf(error), `after ${run.lastRequest || 'no request'}`];
      report(
        [`FAIL ${titleOf(name)}`, ...details.map((text) => text.slice(0, MAX_DETAIL_CHARS))].join('\n    '),
      );
      tally.failed++;
    }
  }
  report(`conformance: ${tally.passed} passed, ${tally.failed} failed, ${tally.skipped} skipped`);
  return tally;
}

function titleOf({ file, name }: SectionName): string {
  return `${file}\t${name}`;
}
