import { statSync } from 'node:fs';
import { Command, InvalidArgumentError } from 'commander';
import { messageOf } from '#errors';
import { HttpClient, startAnnal } from '../harness';
import { type RunOptions, runSuite, type Tally } from './runner';

const LOOPBACK_HOSTS = ['127.0.0.1', 'localhost', '[::1]'];

function loopbackUrl(text: string): string {
  if (URL.canParse(text) && LOOPBACK_HOSTS.includes(new URL(text).hostname)) return text;
  throw new InvalidArgumentError('The run deletes everything on the server, so it must be on loopback.');
}

function folder(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
  throw new InvalidArgumentError('It is not a folder.');
}

async function runOnScratchServer(options: RunOptions): Promise<Tally> {
  const annal = await startAnnal({ repositories: true });
  try {
    return await runSuite(annal, options);
  } finally {
    await annal.close();
  }
}

const command = new Command('npm run conformance --')
  .description("Runs OpenSearch's YAML REST tests. It deletes everything on the server before each section.")
  .argument('<DIR>', 'the folder that holds search/, index/ and the rest', folder)
  .option('--url <URL>', 'a disposable server on loopback (default: a scratch Annal)', loopbackUrl)
  .option('--list <FILE...>', 'run only these sections: lines of file, tab, section')
  .option('--skip <FILE>', 'leave out these sections: lines of file, tab, section, tab, reason')
  .option('--only <TEXT>', 'run only sections whose file or name holds this text')
  .action(async (directory, { url, list, skip, only }) => {
    const options = { directory, lists: list, skip, only, report: console.log };
    const { passed, failed } = await (url
      ? runSuite(new HttpClient(url), options)
      : runOnScratchServer(options));
    process.exitCode = failed === 0 && passed > 0 ? 0 : 1;
  });

command.parseAsync().catch((error) => command.error(messageOf(error)));
