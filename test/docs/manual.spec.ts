import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { HttpClient, removeDirectory, scratchDirectory, startAnnal } from '../harness';
import { AnnalProcess } from '../harness/annal-process';
import { examplesIn, isRunnable, ROOT, runExample } from './examples';

const DOCS = readdirSync(join(ROOT, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const directory = scratchDirectory();
afterAll(() => removeDirectory(directory));

it("runs the README's examples on an empty server", async () => {
  const annal = await startAnnal();
  try {
    let printed = '';
    for (const example of examplesIn('README.md').filter(isRunnable)) {
      printed += await runExample(example, annal, directory);
    }
    expect(printed).toMatch(/"hits":\[\].*"_source":\{"status":"open"\}/s);
  } finally {
    await annal.close();
  }
});

describe('on annal demo', () => {
  let demo: AnnalProcess;
  let server: HttpClient;
  beforeAll(async () => {
    demo = new AnnalProcess(['demo', '--port', '0'], { env: { TMPDIR: directory } });
    server = new HttpClient(await demo.ready());
  });
  afterAll(() => demo.end('SIGTERM'));

  it('the things to try show a history', async () => {
    const text = demo.stdout
      .match(/curl .*/g)
      .join('\n')
      .replaceAll(server.url, 'localhost:9200');
    const printed = await runExample({ kind: 'sh', line: 0, text }, server, directory);
    expect(printed).toMatch(/"night-job".*"revert".*"hits".*"status" : "open"/s);
  });

  for (const page of DOCS) {
    for (const example of examplesIn(page).filter(isRunnable)) {
      it(`${page}:${example.line} runs`, async () => {
        await expect(runExample(example, server, directory)).resolves.not.toMatch(/"root_cause"/);
      });
    }
  }

  it('nothing is left after Ctrl-C', async () => {
    const dataDirectories = () => readdirSync(directory).filter((name) => name.startsWith('annal-demo-'));
    expect(dataDirectories()).toHaveLength(1);
    expect(await demo.end('SIGINT')).toBe(0);
    expect(dataDirectories()).toEqual([]);
  });
});

it.each(['README.md', 'CONTRIBUTING.md', ...DOCS])('%s has sound JSON and links', (page) => {
  for (const { text } of examplesIn(page).filter(({ kind }) => kind === 'json')) JSON.parse(text);
  const links = readFileSync(join(ROOT, page), 'utf8').match(/(?<=\]\()(?!\w+:)[^)\s]+/g) ?? [];
  const leadsSomewhere = (link) => {
    const [file, anchor] = link.split('#');
    const path = file ? join(ROOT, dirname(page), file) : join(ROOT, page);
    return existsSync(path) && (!anchor || anchorsIn(path).includes(anchor));
  };
  expect(links.filter((link) => !leadsSomewhere(link))).toEqual([]);
});

function anchorsIn(path) {
  const headings = readFileSync(path, 'utf8').match(/(?<=^#+ ).*/gm);
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}
