import { Injectable } from '@nestjs/common';
import { illegalArgument } from '#errors';
import type { Micros } from '#events';
import { type JsonValue, parseSource, type SourceObject } from '#json';
import { MetadataView, shardOf } from '#metadata';
import { GetDocuments } from '#protocol';
import { resolveTermsLookups, type TermsLookup } from '#query';
import { parseSearch } from '#search';
import { ShardClient } from '#shard-client';
import { needing } from '../access/caller';
import { checkHistoryRight } from '../access/past-queries';
import { ReadTargets } from '../shards/read-targets';
import { SearchRunner } from './rounds/search-runner';
import { searchedShardsOf } from './searched-shards';

/** Documents that a lookup by query may match: the default of `index.max_terms_count`. */
const MAX_LOOKUP_DOCUMENTS = 65_536;
/** Documents read at a time, well within the default result window. */
const PAGE_SIZE = 1000;

/** Puts values from other documents in the place of the lookups in `terms` queries. */
@Injectable()
export class TermsLookups {
  constructor(
    private readonly targets: ReadTargets,
    private readonly client: ShardClient,
    private readonly runner: SearchRunner,
    private readonly metadata: MetadataView,
  ) {}

  /** The documents are read as of `asOf`, unless a lookup's index has a time of its own. */
  resolve<T extends JsonValue | undefined>(query: T, asOf: Micros | undefined, now: Micros): Promise<T> {
    return resolveTermsLookups(query, async (lookup) => {
      const sources = await needing(['read'], () =>
        lookup.id === undefined ? this.byQuery(lookup, asOf, now) : this.byId(lookup, lookup.id, asOf, now),
      );
      return sources.flatMap((source) => (source === undefined ? [] : [parseSource(source) as SourceObject]));
    });
  }

  private async byId(
    { index: name, routing }: TermsLookup,
    id: string,
    asOf: Micros | undefined,
    now: Micros,
  ): Promise<(string | undefined)[]> {
    const target = await this.targets.resolveOne(name, { routing }, now);
    if (asOf !== undefined) checkHistoryRight(this.metadata.current, target.index.name);
    const lookups = [{ id, asOf: target.asOf ?? asOf }];
    const [version] = await this.client.call(
      target.index,
      shardOf(target.index, id, target.routing),
      GetDocuments,
      { lookups },
    );
    return [version?.source];
  }

  private async byQuery(
    { index, routing, query, path }: TermsLookup,
    asOf: Micros | undefined,
    now: Micros,
  ): Promise<(string | undefined)[]> {
    const targets = await this.targets.resolve(index, { routing }, now);
    const names = targets.map((target) => target.index.name);
    this.targets.checkQueries(query, names);
    if (asOf !== undefined) for (const name of names) checkHistoryRight(this.metadata.current, name);
    const shards = searchedShardsOf(targets.map((target) => ({ ...target, asOf: target.asOf ?? asOf })));
    const body = { query: query!, _source: path, size: PAGE_SIZE, sort: '_doc', track_total_hits: true };
    const sources: (string | undefined)[] = [];
    for await (const { hits } of this.runner.pages({
      request: parseSearch(body),
      shards,
      now,
      allowsPartial: false,
    })) {
      if ((hits.total?.value ?? 0) > MAX_LOOKUP_DOCUMENTS) {
        throw illegalArgument(
          `a terms lookup may match ${MAX_LOOKUP_DOCUMENTS} documents, and this one matches more in [${index}]`,
        );
      }
      sources.push(...hits.hits.map((hit) => hit._source));
    }
    return sources;
  }
}
