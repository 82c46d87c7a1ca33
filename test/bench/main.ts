import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { ageingReport } from './ageing';
import { chartOf } from './chart';
import { depthReport, scaleReport } from './growth';
import { inboxReport } from './inbox';
import { annal, type Layout, plain, twoIndex } from './layouts';
import { agree, READS } from './reads';
import { comparisonsOf, type Figures, report } from './report';
import { annalServer, openSearchServer, type Server } from './servers';
import { Disturbed, watchStolenTime } from './stolen-time';
import { Trial } from './trial';

const INDEX = 'annal-bench';
/** The last stands however it went. */
const MAX_ATTEMPTS = 4;

const { values: flags } = parseArgs({
  options: {
    documents: { type: 'string', default: '200000' },
    versions: { type: 'string', default: '5' },
    runs: { type: 'string', default: '1' },
    'load-only': { type: 'boolean', default: false },
    messages: { type: 'string', default: '100000' },
    inbox: { type: 'boolean', default: false },
    depth: { type: 'boolean', default: false },
    scale: { type: 'boolean', default: false },
    chart: { type: 'string' },
    ageing: { type: 'boolean', default: false },
    profile: { type: 'string' },
  },
});
const size = { documents: Number(flags.documents), rounds: Number(flags.versions) };
const nodeArgs = flags.profile ? ['--cpu-prof', `--cpu-prof-dir=${flags.profile}`] : [];
const { OPENSEARCH_URL, OPENSEARCH_COMMAND } = process.env;

const megabytes = (bytes?: number) => bytes && bytes / 1e6;

/** Half the top rate of the slower way to keep history, so that every engine is under the same load. */
let backgroundRate: number | undefined;

async function measure(server: Server, layout: Layout, checkQuiet?: () => void) {
  const trial = new Trial(server, layout, size);
  const figures: Figures = new Map();
  const note = (name, unit, value) => {
    figures.set(name, { value, unit });
    if (value !== undefined) console.error(`${layout.name}: ${name}: ${value.toFixed(2)} ${unit}`);
    checkQuiet?.();
    return value;
  };
  try {
    await trial.warmUp();
    checkQuiet?.();
    const rate = note('Load until searchable', '/s', await trial.load());
    backgroundRate ??= rate / 2;
    if (flags['load-only']) return { figures, answers: {} };
    await trial.settle();
    for (const kind of Object.keys(READS)) note(kind, 'ms', await trial.readTime(kind));
    note('Disk when fully merged', 'MB', megabytes(await trial.mergedDiskBytes()));
    const answers = await trial.answers();
    note('One write, durable', 'ms', await trial.writeTime(false));
    note('One write, durable and searchable', 'ms', await trial.writeTime(true));
    note('16 clients writing single documents', '/s', await trial.concurrentWriteRate());
    note(
      'One-word search under load, 99th percentile',
      'ms',
      await trial.searchTailUnderLoad(backgroundRate),
    );
    note('Peak memory, all processes', 'MB', megabytes(await server.peakBytes()));
    note('Restart to first answer', 'ms', await trial.restartTime());
    return { figures, answers };
  } finally {
    await trial.deleteIndices().finally(() => server.close());
  }
}

async function measureUndisturbed(start: () => Promise<Server>, layout: Layout) {
  for (let attempt = 1; ; attempt++) {
    try {
      return await measure(await start(), layout, attempt < MAX_ATTEMPTS ? watchStolenTime() : undefined);
    } catch (error) {
      if (!(error instanceof Disturbed)) throw error;
      console.error(`${layout.name}: attempt ${attempt} of ${MAX_ATTEMPTS} is dropped: ${error.message}`);
    }
  }
}

function compare(ours, theirs, name: string): void {
  for (const [kind, expected] of Object.entries(theirs)) {
    const place = expected.findIndex((answer, i) => !agree(ours[kind][i], answer));
    if (place < 0) continue;
    const both = [ours[kind][place], expected[place]].map((answer) => JSON.stringify(answer)).join('\n');
    console.log(`${kind}: Annal and ${name} disagree:\n${both}`);
    process.exitCode = 1;
  }
}

async function sideBySide(): Promise<string> {
  if (!OPENSEARCH_URL) console.error('OPENSEARCH_URL is not set, so Annal is measured alone.');
  const peers = OPENSEARCH_URL ? [twoIndex(INDEX), plain(INDEX)] : [];
  const runs = new Map([annal(INDEX), ...peers].map((layout) => [layout.name, []]));
  for (let run = 0; run < Number(flags.runs); run++) {
    const peerAnswers = new Map();
    for (const layout of peers) {
      const { figures, answers } = await measureUndisturbed(
        () => openSearchServer(OPENSEARCH_URL, OPENSEARCH_COMMAND),
        layout,
      );
      runs.get(layout.name).push(figures);
      peerAnswers.set(layout.name, answers);
    }
    const { figures, answers } = await measureUndisturbed(() => annalServer(nodeArgs), annal(INDEX));
    runs.get('Annal').push(figures);
    for (const [name, theirs] of peerAnswers) compare(answers, theirs, name);
  }
  const comparisons = comparisonsOf([...runs.values()], Object.keys(READS));
  if (flags.chart) writeFileSync(flags.chart, chartOf(comparisons));
  return report(runs, comparisons);
}

function chosenReport(): Promise<string> {
  if (flags.ageing) return ageingReport(size, nodeArgs);
  if (flags.depth) return depthReport(size, nodeArgs);
  if (flags.scale) return scaleReport(size, nodeArgs);
  return flags.inbox ? inboxReport(Number(flags.messages), nodeArgs) : sideBySide();
}

chosenReport().then(console.log, (error) => {
  console.error(error);
  process.exit(1);
});
