import { annal } from './layouts';
import { READS } from './reads';
import { tableOf } from './report';
import { annalServer } from './servers';
import { Trial, type TrialSize } from './trial';

const SCALE = 10;
/** The two indices take turns, so that a slow spell of the machine falls on both. */
const TURNS = 3;

const isOfPresent = (kind: string) => !/^As-of|history$/.test(kind);

/** Reads of the latest index with one version of each document, and with many. */
export async function depthReport(size: TrialSize, nodeArgs: string[]): Promise<string> {
  const server = await annalServer(nodeArgs);
  try {
    const trials = [1, size.rounds].map(
      (rounds) => new Trial(server, annal(`annal-bench-${rounds}`), { ...size, rounds }),
    );
    await trials[0].warmUp();
    for (const trial of trials) await trial.recreate().then(() => trial.load());
    await trials[0].settle();
    const rows = [];
    for (const kind of Object.keys(READS).filter(isOfPresent)) {
      const best = [Infinity, Infinity];
      for (let turn = 0; turn < TURNS; turn++) {
        for (const [i, trial] of trials.entries()) best[i] = Math.min(best[i], await trial.readTime(kind));
      }
      rows.push([kind, ...best.map((ms) => `${ms.toFixed(2)} ms`), `${(best[1] / best[0]).toFixed(2)}×`]);
    }
    return tableOf(['Read', '1 version', `${size.rounds} versions`, 'Ratio'], rows);
  } finally {
    await server.close();
  }
}

async function loadOf(size: TrialSize, nodeArgs: string[]) {
  const server = await annalServer(nodeArgs);
  try {
    const trial = new Trial(server, annal('annal-bench'), size);
    await trial.warmUp();
    const rate = await trial.load();
    await trial.settle();
    return { rate, megabytes: (await server.peakBytes()) / 1e6 };
  } finally {
    await server.close();
  }
}

/** The load, and one of ten times as many documents. Memory is the peak once the merges after it are done. */
export async function scaleReport(size: TrialSize, nodeArgs: string[]): Promise<string> {
  const sizes = [size, { ...size, documents: size.documents * SCALE }];
  const loads = [];
  for (const each of sizes) loads.push(await loadOf(each, nodeArgs));
  const whole = (value: number) => Math.round(value).toLocaleString('en');
  const ratio = (figure: string) => `${(loads[1][figure] / loads[0][figure]).toFixed(2)}×`;
  return tableOf(
    ['Versions', ...sizes.map(({ documents, rounds }) => whole(documents * rounds)), 'Ratio'],
    [
      ['Load until searchable', ...loads.map(({ rate }) => `${whole(rate)}/s`), ratio('rate')],
      ['Peak memory', ...loads.map(({ megabytes }) => `${whole(megabytes)} MB`), ratio('megabytes')],
    ],
  );
}
