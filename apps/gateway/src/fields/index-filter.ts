import { Injectable } from '@nestjs/common';
import { formatMicros } from '#events';
import type { JsonObject } from '#json';
import type { ReadTarget } from '#metadata';
import { SearchService } from '../search/search.service';

/** The `index_filter` of `_field_caps`. */
@Injectable()
export class IndexFilter {
  constructor(private readonly searches: SearchService) {}

  /** Keeps the targets in which some document matches. One at a time, since a pattern may cover hundreds. */
  async apply(targets: ReadTarget[], query: JsonObject): Promise<ReadTarget[]> {
    const kept: ReadTarget[] = [];
    for (const target of targets) if (await this.hasMatch(target, query)) kept.push(target);
    return kept;
  }

  private async hasMatch({ index, history, asOf, filter }: ReadTarget, query: JsonObject): Promise<boolean> {
    const { hits } = await this.searches.count(
      history ? `${index.name}::history` : index.name,
      { query: filter ? { bool: { filter: [filter, query] } } : query, terminate_after: 1 },
      { as_of: asOf === undefined ? undefined : formatMicros(asOf), allow_partial_search_results: false },
    );
    return (hits.total?.value ?? 0) > 0;
  }
}
