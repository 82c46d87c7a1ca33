import { once } from 'node:events';
import { createServer } from 'node:http';
import { gather } from '../remote/parts';

/** Entries to a page of a listing: few, so that every client has to turn pages. */
const PAGE_SIZE = 3;

/** An HTTP server on loopback. `handle({method, url, query, headers, body})` gives `{status, headers, body}`. */
export class FakeServer {
  url = '';
  requests = [];
  /** Comes before the handler, and gets it as `next`. It may give `'hang'`, `'drop'`, or an answer with `cut`. */
  interfere = (_request, next) => next();

  private server = createServer((incoming, outgoing) => {
    this.serve(incoming, outgoing).catch(() => outgoing.destroy());
  });

  constructor(private handle) {}

  static async start(handle) {
    const fake = new FakeServer(handle);
    await once(fake.server.listen(0, '127.0.0.1'), 'listening');
    fake.url = `http://127.0.0.1:${fake.server.address().port}`;
    return fake;
  }

  /** Interferes with the next request that `fits`, and with no other. */
  interfereOnce(fits, interference) {
    const usual = this.interfere;
    this.interfere = (request, next) => {
      if (!fits(request)) return next();
      this.interfere = usual;
      return interference(request, next);
    };
  }

  async close() {
    this.server.close();
    this.server.closeAllConnections();
  }

  private async serve(incoming, outgoing) {
    const url = new URL(incoming.url, this.url);
    const { method, headers } = incoming;
    const request = { method, url, query: Object.fromEntries(url.searchParams), headers };
    this.requests.push(request);
    const body = await gather(incoming);
    const answer = await this.interfere(request, () => this.handle({ ...request, body }));
    if (answer === 'hang') return;
    if (answer === 'drop') return outgoing.destroy();
    const bytes = Buffer.from(answer.body ?? '');
    outgoing.writeHead(answer.status ?? 200, { 'content-length': bytes.length, ...answer.headers });
    if (answer.cut) outgoing.write(bytes.subarray(0, 1), () => outgoing.destroy());
    else outgoing.end(bytes);
  }
}

export function json(value, status = 200, headers = {}) {
  return { status, headers: { 'content-type': 'application/json', ...headers }, body: JSON.stringify(value) };
}

export function xml(text, status = 200, headers = {}) {
  const body = `<?xml version="1.0" encoding="utf-8"?>${text}`;
  return { status, headers: { 'content-type': 'application/xml', ...headers }, body };
}

/** The texts of the elements of one name. */
export function textsOf(body, element) {
  return [...String(body).matchAll(new RegExp(`<${element}>([^<]*)</${element}>`, 'g'))].map(
    ([, text]) => text,
  );
}

/** The answer to a GET with an optional `Range` header. Undefined if the range begins past the end. */
export function ranged(bytes, range, headers = {}) {
  if (!range) return { body: bytes, headers };
  const [first, last] = /bytes=(\d+)-(\d*)/.exec(range).slice(1);
  if (Number(first) >= bytes.length) return undefined;
  const body = bytes.subarray(Number(first), last ? Number(last) + 1 : undefined);
  const covered = `bytes ${first}-${Number(first) + body.length - 1}/${bytes.length}`;
  return { status: 206, body, headers: { ...headers, 'content-range': covered } };
}

/** The keys of a page, and the last of them if more follow. */
export function pageOf(objects, prefix = '', after = '') {
  const keys = [...objects.keys()].filter((key) => key.startsWith(prefix) && key > after).sort();
  return { keys: keys.slice(0, PAGE_SIZE), next: keys.length > PAGE_SIZE ? keys[PAGE_SIZE - 1] : undefined };
}
