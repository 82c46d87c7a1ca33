// An application outside the checkout. infra/scripts/try-package.sh type-checks and runs it against an installed Annal.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { NestFactory } from '@nestjs/core';
import { AnnalClient, AnnalModule } from 'annal';

async function urlIn(output: NodeJS.ReadableStream): Promise<string> {
  for await (const line of createInterface(output)) {
    const url = /listening on (\S+)/.exec(line)?.[1];
    if (url) return url;
  }
  throw new Error('annal serve ended before it listened');
}

async function checkConsole(url: string): Promise<void> {
  const page = await (await fetch(`${url}/_console`)).text();
  const files = [...page.matchAll(/(?:src|href)="([^"]+)"/g)].map(([, path]) => path);
  assert.ok(files.includes('/_console/console.js'), page);
  for (const path of [...files, '/_openapi.json', '/_metrics', '/_ready']) {
    assert.equal((await fetch(url + path)).status, 200, path);
  }
}

async function checkModule(url: string): Promise<void> {
  const application = await NestFactory.createApplicationContext(AnnalModule.forRoot({ url }), {
    logger: false,
  });
  const client = application.get(AnnalClient);
  await client.index('notes', { text: 'first' }, { id: 'a' });
  const written = await client.index('notes', { text: 'second' }, { id: 'a' });
  assert.equal(written._version, 2);
  // @ts-expect-error The types are real ones, and not `any`.
  assert.equal(written.noSuchField, undefined);
  // A flush runs on a worker thread, whose file must have been packed too.
  const flush = await fetch(`${url}/notes/_flush`, { method: 'POST' });
  assert.match(await flush.text(), /"failed":0/);
  await application.close();
}

async function main(): Promise<void> {
  const server = spawn('node_modules/.bin/annal', ['serve', '--port', '0', '--data', 'data'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(server, 'exit');
  try {
    const url = await urlIn(server.stdout);
    await checkConsole(url);
    await checkModule(url);
  } finally {
    server.kill();
    await exited;
  }
}

void main();
