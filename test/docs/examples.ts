import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { HttpClient } from '../harness';

export const ROOT = join(__dirname, '../..');

const BLOCK = /^```(.*)\n([^]*?)^```$/gm;
const REQUEST = /^(?=(?:GET|HEAD|POST|PUT|DELETE) \/)/m;
const EXAMPLE_ADDRESS = /(http:\/\/)?(localhost|127\.0\.0\.1):9200/g;
/** What would start another server, or reach anything but the test's own. */
const OUTREACH =
  /\b(npm|npx|docker)\b|annal (serve|demo|gateway|controller|data-node|keys)|:\/\/|"type": *"(s3|gcs|azure|hdfs)"/;

/** A request that is refused fails the block, and `curl` can connect to nothing but the server. */
const PRELUDE = `
set -eo pipefail
curl() { command curl --silent --show-error --fail-with-body --noproxy '*' --connect-to "::$SERVER" "$@"; }
annal() { "$NODE" "$ROOT/dist/apps/cli/src/main.js" "$@"; }
`;

export interface Example {
  /** What follows the opening fence, such as `sh` or `sh no-run`. */
  kind: string;
  line: number;
  text: string;
}

export function examplesIn(page: string): Example[] {
  const markdown = readFileSync(join(ROOT, page), 'utf8');
  return [...markdown.matchAll(BLOCK)].map(({ 1: kind, 2: text, index }) => {
    return { kind, text, line: markdown.slice(0, index).split('\n').length };
  });
}

export function isRunnable({ kind }: Example): boolean {
  return kind === 'sh' || kind === 'http';
}

/** Gives what it printed, or the bodies of its answers. Throws if any part of it fails. */
export async function runExample(
  { kind, text }: Example,
  server: HttpClient,
  directory: string,
): Promise<string> {
  const outreach = OUTREACH.exec(text.replace(EXAMPLE_ADDRESS, ''));
  if (outreach) throw new Error(`A block with "${outreach[0]}" cannot run here; mark it "${kind} no-run"`);
  return kind === 'sh' ? runShell(text, server, directory) : runRequests(text, server);
}

async function runShell(text: string, { url }: HttpClient, cwd: string): Promise<string> {
  const env = {
    PATH: process.env.PATH,
    NODE: process.execPath,
    ROOT,
    SERVER: new URL(url).host,
    ANNAL_URL: url,
  };
  const script = PRELUDE + text.replace(EXAMPLE_ADDRESS, url);
  const run = promisify(execFile)('bash', ['-c', script], { cwd, env });
  const { stdout } = await run.catch((error) => Promise.reject(new Error(error.stderr + error.stdout)));
  return stdout;
}

async function runRequests(text: string, server: HttpClient): Promise<string> {
  let answers = '';
  for (const request of text.split(REQUEST)) {
    const [line, ...rest] = request.trim().split('\n');
    const [method, path] = line.split(' ');
    const answer = await server.request(method, path, rest.length > 0 ? `${rest.join('\n')}\n` : undefined);
    if (answer.status >= 300 || answer.body?.errors) throw new Error(`${line}: ${answer.text}`);
    answers += answer.text;
  }
  return answers;
}
