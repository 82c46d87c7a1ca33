import { Injectable } from '@nestjs/common';
import type { JsonObject } from '#json';
import type { Expression } from '#metadata';
import { parseSearch, type SearchRequest } from '#search';
import type { SearchOutcome } from './rounds/search-outcome';
import { failuresIn, hasLostIndex } from './rounds/shard-failures';
import { SearchRunner } from './rounds/search-runner';
import { SearchPlanner } from './search-planner';
import type { RunParameters } from './search-shapes';

/** An index that is due for both is replaced in the cold and in the frozen phase within moments. */
const MAX_REPLANS = 2;

/** Searches, for the routes and for other parts of the gateway. Make a request of a body with `parseSearch`. */
@Injectable()
export class SearchService {
  constructor(
    private readonly planner: SearchPlanner,
    private readonly runner: SearchRunner,
  ) {}

  async search(
    expression: Expression,
    request: SearchRequest,
    parameters: RunParameters = {},
    signal?: AbortSignal,
  ): Promise<SearchOutcome> {
    const attempt = async (): Promise<SearchOutcome> =>
      this.runner.run(await this.planner.plan(expression, request, parameters), { signal });
    // Lifecycle may have put a mount or a shrunken copy in an index's place since the names were resolved.
    for (let left = MAX_REPLANS; left > 0; left--) {
      try {
        const outcome = await attempt();
        if (!outcome.tally.failures.some(hasLostIndex)) return outcome;
      } catch (error) {
        if (!failuresIn(error).some(hasLostIndex)) throw error;
      }
    }
    return attempt();
  }

  /** The outcome has an exact total and no hits. `body` may have `query`, `min_score` and `terminate_after`. */
  count(
    expression: Expression,
    body: JsonObject,
    parameters?: RunParameters,
    signal?: AbortSignal,
  ): Promise<SearchOutcome> {
    return this.search(
      expression,
      parseSearch({ ...body, size: 0, track_total_hits: true }),
      parameters,
      signal,
    );
  }

  /**
   * Gives every hit, `request.size` at a time, as of the moment of the first page, and stores nothing. There is always
   * a first page, and it alone has the total. A shard that fails ends the scan. A sort by `_doc` costs least.
   */
  async *scan(
    expression: Expression,
    request: SearchRequest,
    parameters: RunParameters = {},
    signal?: AbortSignal,
  ): AsyncGenerator<SearchOutcome> {
    const plan = await this.planner.planScroll(expression, { ...request, trackedHits: Infinity }, parameters);
    yield* this.runner.pages({ ...plan, allowsPartial: false }, signal);
  }
}
