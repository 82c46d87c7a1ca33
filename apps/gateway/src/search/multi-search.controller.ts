import { Controller } from '@nestjs/common';
import { Semaphore } from '#actors';
import { AnnalError, illegalArgument, isAnnalError, invalidRequest } from '#errors';
import { isJsonObject, type JsonObject, parseJson } from '#json';
import type { SearchRequest } from '#search';
import { SourceTally } from '#shard';
import { bindBody, Flag, Integer, List, type RestRequest, Route, statusOf, withRootCause } from '../http';
import { fieldsOf } from '../http/shape';
import { TaskRegistry } from '../tasks/task-registry';
import { readSearch } from './read-search';
import { renderSearch } from './search-response';
import { FormParameters, RunParameters, SearchBody } from './search-shapes';
import { searchTask } from './search-task';
import { SearchService } from './search.service';

/** Searches of one request that run at a time by default: enough to keep several data nodes busy. */
const DEFAULT_CONCURRENCY = 8;
/** Searches in one request. Each is held parsed, with its answer, until the last has run. */
const MAX_SEARCHES = 10_000;

class MultiSearchParameters extends RunParameters {
  @Integer({ min: 1 }) max_concurrent_searches?: number;
  @Flag() include_named_queries_score?: boolean;
}

class Header extends RunParameters {
  @List() index?: string[];
  @List() indices?: string[];
}

type Parameters = MultiSearchParameters & FormParameters;

interface Item {
  header: Header;
  request: SearchRequest;
}

@Controller()
export class MultiSearchController {
  constructor(
    private readonly searches: SearchService,
    private readonly tasks: TaskRegistry,
  ) {}

  @Route(['GET|POST /_msearch', 'GET|POST /{index}/_msearch'], {
    right: 'read',
    query: [MultiSearchParameters, FormParameters],
    body: 'text',
    bodyRequired: true,
  })
  async searchAll(request: RestRequest<Parameters, string>): Promise<object> {
    const { query, body } = request;
    const startedAt = performance.now();
    const slots = new Semaphore(query.max_concurrent_searches ?? DEFAULT_CONCURRENCY);
    const items = readItems(body, query);
    const tally = new SourceTally();
    const responses = await this.tasks.runWhileConnected(
      searchTask('msearch', request),
      request,
      ({ signal }) =>
        Promise.all(items.map((item) => slots.run(() => this.answer(item, request, tally, signal)))),
    );
    return { took: Math.round(performance.now() - startedAt), responses };
  }

  private async answer(
    { header, request }: Item,
    { path: { index }, query }: RestRequest<Parameters, string>,
    tally: SourceTally,
    signal: AbortSignal,
  ): Promise<object> {
    const startedAt = performance.now();
    const own = Object.entries(header).filter(([, value]) => value !== undefined);
    const parameters = { ...query, ...Object.fromEntries(own) };
    try {
      const outcome = await this.searches.search(
        header.index ?? header.indices ?? index,
        request,
        parameters,
        signal,
      );
      for (const hit of outcome.hits.hits) tally.add(hit._source);
      return { ...renderSearch(outcome, query, startedAt), status: 200 };
    } catch (thrown) {
      if (!isAnnalError(thrown)) throw thrown;
      const error = AnnalError.describe(thrown);
      return { error: withRootCause(error), status: statusOf(error) };
    }
  }
}

/** Each search is a header line and a body line. A blank line in the place of a header is an empty header. */
function readItems(text: string, query: Parameters): Item[] {
  const items: Item[] = [];
  let header: JsonObject | undefined;
  const lines = text
    .split('\n')
    .map((line, i) => ({ number: i + 1, text: line.trim() }))
    .filter((line) => line.text !== '');
  if (lines.length > 2 * MAX_SEARCHES)
    throw illegalArgument(`a multi-search has a limit of ${MAX_SEARCHES} searches; send it in parts`);
  for (const [i, line] of lines.entries()) {
    const json = objectOn(line);
    const followsBlank = line.number > (lines[i - 1]?.number ?? 0) + 1;
    if (!header && !(followsBlank && looksLikeBody(json, i === lines.length - 1))) header = json;
    else {
      items.push({
        header: headerOf(header ?? {}),
        request: readSearch(json, query),
      });
      header = undefined;
    }
  }
  if (header) throw invalidRequest('the last header has no search after it; send {} for an empty one');
  return items;
}

function headerOf(json: JsonObject): Header {
  const header = bindBody(Header, json, 'illegal_argument_exception');
  if (header.index && header.indices) throw illegalArgument('a header takes [index] or [indices], not both');
  return header;
}

function objectOn({ number, text }: { number: number; text: string }): JsonObject {
  try {
    const json = parseJson(text);
    if (isJsonObject(json)) return json;
    throw illegalArgument('each header and each search must be a JSON object on one line');
  } catch (error) {
    throw isAnnalError(error) ? new AnnalError(error.type, `line ${number}: ${error.message}`) : error;
  }
}

/** No key of a body is also one of a header, so a stray blank line is never taken for a header. */
function looksLikeBody(json: JsonObject, isLast: boolean): boolean {
  const keys = Object.keys(json);
  return keys.length === 0 ? isLast : keys.some((key) => fieldsOf(SearchBody).has(key));
}
