import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { RestClient } from '../rest-client';
import { inputOf } from '../testing/reading';
import { importInput } from './import';

/** A server that misbehaves on request, as a real one cannot be made to. */
let server, client;
const notices = [];
let written, requests, statusOfRequest, statusOfItem;

async function answerBulk(request, response) {
  const lines = (await text(request)).trim().split('\n');
  const status = statusOfRequest(++requests);
  if (status === 'hang up') return void response.destroy();
  if (status !== 200) return void response.writeHead(status).end('{"error":{"reason":"not now"}}');
  const items = [];
  for (let at = 1; at < lines.length; at += 2) {
    const { n } = JSON.parse(lines[at]);
    const status = statusOfItem(n, requests);
    if (status === 201) written.push(n);
    items.push({ index: status === 201 ? { status } : { status, error: { reason: `no ${n}` } } });
  }
  response.end(JSON.stringify({ items }));
}

beforeAll(async () => {
  server = createServer(answerBulk);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  client = new RestClient(`127.0.0.1:${server.address().port}`, (notice) => notices.push(notice));
});
afterAll(() => server.close().closeAllConnections());
beforeEach(() => {
  [written, requests] = [[], 0];
  statusOfRequest = () => 200;
  statusOfItem = () => 201;
});

const numbers = (count) => Array.from({ length: count }, (_, n) => n);
const documents = (count) =>
  numbers(count)
    .map((n) => `{"n":${n},"k":"same"}\n`)
    .join('');

async function run(content, options = {}) {
  const refusals = [];
  const listener = {
    onNotice() {},
    onBytesRead() {},
    onWritten() {},
    onRefusal: (one) => refusals.push(one),
  };
  return { ...(await importInput(client, inputOf(content), { index: 'i', ...options }, listener)), refusals };
}

it('keeps the order across requests, and waits for a busy server', async () => {
  statusOfRequest = (request) => (request === 2 ? 429 : 200);
  statusOfItem = (n, request) => (request === 1 && n > 2 ? 429 : 201);
  expect(await run(documents(12_000), { idField: 'k' })).toEqual({
    written: 12_000,
    refused: 0,
    refusals: [],
  });
  expect(written).toEqual(numbers(12_000));
});

it('does not send a version again once a later one is written', async () => {
  statusOfItem = (n) => (n === 0 ? 429 : 201);
  const { refusals } = await run(documents(2), { idField: 'k' });
  expect(refusals).toEqual([{ line: 1, reason: expect.stringContaining('later version') }]);
  expect(written).toEqual([1]);
});

it('reports a refused record by its line, and goes on', async () => {
  statusOfItem = (n) => (n === 1 ? 400 : 201);
  expect(await run(documents(3))).toEqual({
    written: 2,
    refused: 1,
    refusals: [{ line: 2, reason: 'no 1' }],
  });
});

it('stops when everything is refused', async () => {
  statusOfItem = () => 403;
  const stopped = await run(documents(500)).catch((error) => error);
  expect(stopped.cause.message).toContain('records in a row were refused, from line 1: no 0');
  expect(stopped).toMatchObject({ tally: { written: 0, refused: 0 }, inDoubt: undefined });
});

it('writes all before a bad line, and resumes there', async () => {
  const stopped = await run(`${documents(3)}{oops}\n`).catch((error) => error);
  expect(stopped).toMatchObject({ tally: { written: 3 }, inDoubt: undefined });
  await run(documents(5), { skip: 3 });
  expect(written).toEqual(numbers(5));
});

it('says which records are in doubt when the connection breaks, and does not repeat them', async () => {
  statusOfRequest = (request) => (request === 2 ? 'hang up' : 200);
  const stopped = await run(documents(12_000)).catch((error) => error);
  expect(stopped.tally.written).toBe(written.length);
  expect(stopped.inDoubt.firstLine).toBe(written.length + 1);
  expect(requests).toBe(2);
});

it('says why it waits when the server stays busy', async () => {
  statusOfItem = () => (notices.length === 0 ? 429 : 201);
  expect((await run(documents(1))).written).toBe(1);
  expect(notices).toEqual(['waiting for the server: no 0']);
});
