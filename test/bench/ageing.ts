import { isDeepStrictEqual } from 'node:util';
import { eventually, removeDirectory, scratchDirectory } from '../harness';
import { annal } from './layouts';
import { tableOf } from './report';
import { annalServer, type Server } from './servers';
import { Trial, type TrialSize } from './trial';

const INDEX = 'annal-bench';
const SETTLE_LIMIT_MS = 900_000;

/** Seals about once a round, and takes each generation straight to the frozen tier. */
const policyFor = ({ documents }: TrialSize) => ({
  phases: {
    hot: { actions: { rollover: { max_docs: documents } } },
    frozen: { actions: { searchable_snapshot: { snapshot_repository: 'bench' } } },
  },
});

/** Until every generation is mounted, and the log trimmed to a snapshot that points to them all. */
async function settled({ http }: Server, size: TrialSize): Promise<number> {
  const due = await http.json('POST', `/${INDEX}/_history/_rollover?dry_run`, {
    conditions: { max_docs: size.documents },
  });
  const generations = await http.json(
    'GET',
    `/_cat/indices/*.history-${INDEX}-*?expand_wildcards=all&format=json`,
  );
  const { events } = await http.json('GET', '/_events?type=log_trimmed&size=1000');
  const isSettled =
    !Object.values(due.conditions).includes(true) &&
    events.at(-1)?.trim.pointers.length === generations.length;
  if (!isSettled) throw new Error('the history is still on its way to the frozen tier');
  return generations.length;
}

async function measure(size: TrialSize, nodeArgs: string[], withPolicy: boolean) {
  const repository = scratchDirectory();
  const server = await annalServer(nodeArgs, ['--path-repo', repository]);
  try {
    const trial = new Trial(server, annal(INDEX), size);
    await server.http.json('PUT', '/_snapshot/bench', { type: 'fs', settings: { location: repository } });
    await server.http.json('PUT', '/_ilm/policy/bench', { policy: policyFor(size) });
    await trial.recreate(withPolicy ? { 'index.history.lifecycle.name': 'bench' } : {});
    const rate = await trial.load();
    const generations = withPolicy ? await eventually(() => settled(server, size), SETTLE_LIMIT_MS) : 0;
    await trial.mergedDiskBytes();
    await trial.settle();
    return { rate, generations, bytes: await server.diskBytes([INDEX]), answers: await trial.answers() };
  } finally {
    await server.close();
    removeDirectory(repository);
  }
}

/** The same load with and without a policy that freezes its history. */
export async function ageingReport(size: TrialSize, nodeArgs: string[]): Promise<string> {
  const kept = await measure(size, nodeArgs, false);
  const aged = await measure(size, nodeArgs, true);
  if (!isDeepStrictEqual(kept.answers, aged.answers)) throw new Error('ageing has changed some answers');
  const row = (name, { rate, generations, bytes }) => [
    name,
    generations,
    `${Math.round(bytes / 1e6)} MB`,
    `${Math.round(rate)}/s`,
  ];
  const table = tableOf(
    ['History', 'Generations', 'Local disk', 'Load'],
    [row('Kept local', kept), row('Frozen', aged)],
  );
  return `${table}\n\nFrozen, the local disk is ${(aged.bytes / kept.bytes).toFixed(2)} of what it is otherwise. The answers are the same.`;
}
