import { Controller, Inject } from '@nestjs/common';
import { invalidRequest } from '#errors';
import { type Clock, formatMicros } from '#events';
import type { JsonObject } from '#json';
import { horizonOf } from '#metadata';
import { ExplainDocument } from '#protocol';
import { asksForPast, type Explanation } from '#query';
import { CLOCK } from '#platform';
import type { DocumentVersion } from '#shard';
import { ShardClient } from '#shard-client';
import { type DocumentPlace, DocumentReads } from '../documents/document-reads';
import { getResultOf } from '../documents/get-result';
import { List, Reply, type RestRequest, Route, sourceFilterOf, SourceParameters, Text } from '../http';
import { QueryStringParameters } from '../search/search-shapes';
import { TermsLookups } from '../search/terms-lookups';
import { ReadTargets } from '../shards/read-targets';
import { requestedQuery, withAliasFilter } from './requested-query';

class ExplainParameters extends SourceParameters {
  @Text() routing?: string;
  @Text() as_of?: string;
  /** Every copy of a shard gives the same explanation. */
  @Text() preference?: string;
  @List() stored_fields?: string[];
}

const NO_MATCH: Explanation = { value: 0, description: 'the document does not match the query', details: [] };

@Controller()
export class ExplainController {
  constructor(
    private readonly reads: DocumentReads,
    private readonly targets: ReadTargets,
    private readonly lookups: TermsLookups,
    private readonly shards: ShardClient,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  @Route('GET|POST /{index}/_explain/{id}', {
    right: 'read',
    query: [ExplainParameters, QueryStringParameters],
    body: 'json',
  })
  async explain(request: RestRequest<ExplainParameters & QueryStringParameters, JsonObject>): Promise<Reply> {
    const { path, query: parameters, body, signal } = request;
    const given = requestedQuery(body, parameters);
    if (given === undefined) throw invalidRequest('a query is missing; give one in the body or in [q]');
    const now = this.clock.now();
    const place = await this.reads.locate(path.index, path.id, parameters, now);
    const { index, shard, id, history, asOf } = place;
    this.targets.checkQueries(given, [index.name]);
    const [{ filter }] = await this.targets.resolve(path.index, {}, now);
    const query = withAliasFilter(await this.lookups.resolve(given, asOf, now), filter);
    const found = await this.shards.call(
      index,
      shard,
      ExplainDocument,
      { id, query, scope: { history, asOf }, now },
      { signal },
    );
    const answer = { _index: index.name, _id: id, matched: found?.explanation !== undefined };
    if (!found) return new Reply(404, answer);
    const horizon = horizonOf(index);
    return new Reply(200, {
      ...answer,
      earliest_time: horizon > 0 && asksForPast(query) ? formatMicros(horizon) : undefined,
      explanation: found.explanation ?? NO_MATCH,
      get: shownDocument(place, found.event, parameters),
    });
  }
}

/** The document itself, if the request asked for its source or stored fields. */
function shownDocument(
  place: DocumentPlace,
  version: DocumentVersion,
  parameters: ExplainParameters,
): object | undefined {
  const options = { filter: sourceFilterOf(parameters), storedFields: parameters.stored_fields };
  if (!options.filter && !options.storedFields) return undefined;
  const result = getResultOf({ ...place, history: false }, version, options);
  return { ...result, _index: undefined, _id: undefined, _version: undefined };
}
