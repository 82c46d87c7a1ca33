import { parse as parseYaml } from 'yaml';
import { parseJson, stringifyJson } from '#json';
import type { HttpClient, HttpResponse } from '../harness';
import { assertStep } from './assertions';
import type { Routes } from './routes';
import { asText, Stash } from './stash';
import type { Data, Section, Step } from './suite';

const STATUS_OF_CATCH = new Map([
  ['bad_request', 400],
  ['unauthorized', 401],
  ['forbidden', 403],
  ['missing', 404],
  ['request_timeout', 408],
  ['conflict', 409],
  ['unavailable', 503],
]);

/** The keys of a `do` step that do not name its API. */
const MODIFIER = /^(?:catch|headers|node_selector|(?:allowed_)?warnings(?:_regex)?)$/;

/** Plays the steps of one section against a server. */
export class SectionRun {
  lastRequest = '';
  private readonly stash = new Stash();

  constructor(
    private readonly client: HttpClient,
    private readonly routes: Routes,
  ) {}

  /** Throws at the first step that fails. */
  async play({ setup, steps, teardown }: Section): Promise<void> {
    for (const step of [...setup, ...steps, ...teardown]) await this.step(step);
  }

  private async step(step: Step): Promise<void> {
    for (const [operator, argument] of Object.entries(step)) {
      if (operator === 'do') await this.call(this.stash.fill(argument));
      else if (operator === 'set')
        Object.keys(argument).forEach((path) => this.stash.keep(argument[path], path));
      else if (operator !== 'skip') assertStep(operator, argument, this.stash);
    }
  }

  private async call(action: Step): Promise<void> {
    const api = Object.keys(action).find((key) => !MODIFIER.test(key)) ?? '';
    const { body, ignore = [], ...given } = action[api] ?? {};
    const args = Object.entries(given).filter(([, value]) => value !== null);
    const payload = payloadOf(body);
    const { method, target } = this.routes.address(
      api,
      new Map(args.map(([name, value]) => [name, asText(value)])),
      payload !== undefined,
    );
    const headers = Object.entries(action.headers ?? {}).map(([name, value]) => [
      name.toLowerCase(),
      asText(value),
    ]);
    this.lastRequest = `${method} ${target} ${payload ?? ''}`;

    const response = await this.client.request(method, target, payload, Object.fromEntries(headers));
    this.stash.response = method === 'HEAD' ? response.status === 200 : contentOf(response);
    const tolerated = [ignore, method === 'HEAD' ? 404 : []].flat().map(Number);
    const succeeded = response.status < 400 || tolerated.includes(response.status);
    if (action.catch === undefined ? succeeded : isCaught(action.catch, response)) return;
    throw new Error(`expected ${action.catch ?? 'success'}, got ${response.status} ${response.text}`);
  }
}

function payloadOf(body: Data): string | undefined {
  if (Array.isArray(body)) return body.map((line) => `${payloadOf(line)}\n`).join('');
  if (body === undefined || body === null) return undefined;
  return typeof body === 'string' ? body : stringifyJson(body);
}

function contentOf({ headers, text }: HttpResponse): Data {
  const type = headers['content-type'] ?? '';
  if (text !== '' && type.includes('json')) return parseJson(text);
  return type.includes('yaml') ? parseYaml(text) : text;
}

/** Of a pattern for the message, only the error types in it count: Annal words its errors in its own way. */
function isCaught(expected: string, { status, text }: HttpResponse): boolean {
  if (STATUS_OF_CATCH.has(expected)) return status === STATUS_OF_CATCH.get(expected);
  if (expected === 'request') return status >= 400 && ![...STATUS_OF_CATCH.values()].includes(status);
  const types = expected.match(/[a-z_]+_exception/g) ?? [];
  return status >= 400 && status !== 500 && types.every((type) => text.includes(type));
}
