import { Highlighter } from '#highlight';
import { shortestFloat } from '#mapping';
import { type Explanation, namedQueries, type Query, type Weight } from '#query';
import { SourceTally } from '#shard';
import { versionFieldsOf } from '#source';
import { type HitOptions, needsScores } from '../request/hit-options';
import type { Rescore } from '../request/rescore';
import type { SearchRequest } from '../request/search-request';
import { isRelevance } from '../request/sort-clauses';
import { Rescorer } from '../shard/rescoring';
import type { ShardContext } from '../shard/shard-context';
import type { Located, Sorter } from '../sort/sorter';
import { FieldLoader } from './field-loader';
import { HitSource, identityOf, placeOfObject } from './hit-source';
import { MatchedQueries } from './matched-queries';
import { NestedInnerHits } from './nested-inner-hits';
import type { SearchHit } from './search-hit';

/** What the hits were found by. */
export interface HitOrigin {
  query: Query;
  sorter: Sorter;
  /** The nested field whose objects the hits are. Unset: they are documents. */
  level?: string;
  postFilter?: Query;
  rescore?: readonly Rescore[];
  namedQueryScores?: boolean;
  /** The queries whose `inner_hits` each hit is to show. */
  innerHitsFrom?: readonly Query[];
}

/** Turns rows into hits. Making one refuses the options that do not fit the index. */
export class HitFetcher {
  private readonly fields: FieldLoader;
  private readonly highlighter?: Highlighter;
  private readonly matchedQueries?: MatchedQueries;
  private readonly innerHits: NestedInnerHits[];
  private readonly tally = new SourceTally();
  private explainers?: { weight: Weight; rescorers: Rescorer[] };

  constructor(
    private readonly context: ShardContext,
    private readonly options: HitOptions,
    private readonly origin: HitOrigin,
  ) {
    const { mapping } = context;
    const { query, postFilter, level, namedQueryScores = false, innerHitsFrom = [] } = origin;
    this.fields = new FieldLoader(context, options);
    this.highlighter =
      options.highlight &&
      new Highlighter(options.highlight, {
        mapping,
        query,
        parseQuery: (json) => context.parse(json, level),
      });
    const rescoring = origin.rescore?.map((step) => context.parse(step.query)) ?? [];
    const named = new Map(
      [query, postFilter ?? [], rescoring].flat().flatMap((each) => [...namedQueries(each)]),
    );
    this.matchedQueries = named.size > 0 ? new MatchedQueries(context, named, namedQueryScores) : undefined;
    this.innerHits = NestedInnerHits.of(
      context,
      innerHitsFrom,
      level,
      (inner, innerOrigin) => new HitFetcher(context, inner, { ...innerOrigin, namedQueryScores }),
    );
  }

  static forSearch(context: ShardContext, request: SearchRequest, sorter: Sorter): HitFetcher {
    const { query } = context;
    const { rescore, namedQueryScores } = request;
    const postFilter = request.postFilter === undefined ? undefined : context.parse(request.postFilter);
    const innerHitsFrom = postFilter ? [query, postFilter] : [query];
    return new HitFetcher(context, request, {
      query,
      sorter,
      postFilter,
      rescore,
      namedQueryScores,
      innerHitsFrom,
    });
  }

  async fetch(top: readonly Located[]): Promise<SearchHit[]> {
    const hits: SearchHit[] = [];
    for (const located of top) {
      await this.context.search.checkpoint.pause();
      hits.push(await this.hitOf(located));
    }
    return hits;
  }

  private async hitOf(located: Located): Promise<SearchHit> {
    const { options, context } = this;
    const { level, sorter } = this.origin;
    const { segment, candidate } = located;
    const place = level === undefined ? undefined : await placeOfObject(context.mapping, located, level);
    const rootRow = place?.rootRow ?? located.row;
    const event = await segment.event(rootRow);
    const source =
      event.source === undefined ? undefined : new HitSource(event.source, context.mapping, place);

    const hit: SearchHit = {
      _index: context.subject.index,
      _id: options.showsIdentity || place ? event.id : undefined,
      _score: needsScores(options) ? shortestFloat(candidate.score ?? 0) : null,
    };
    if (place) hit._nested = identityOf(place);
    else if (options.showsIdentity && event.routing !== undefined) hit._routing = event.routing;
    if (options.version) hit._version = event.version;
    if (options.seqNoPrimaryTerm) Object.assign(hit, { _seq_no: event.seq_no, _primary_term: event.epoch });
    if (context.subject.history)
      Object.assign(hit, versionFieldsOf({ ...event, superseded_at: await segment.supersededAt(rootRow) }));
    if (options.showsIdentity) hit._ignored = await this.fields.ignored(located);
    hit._source = source?.shown(options.source);
    this.tally.add(hit._source);
    if (!this.fields.isEmpty) hit.fields = await this.fields.load(located, source);
    if (this.highlighter && source) hit.highlight = this.highlighter.highlight(source.document);
    if (!isRelevance(options.sort)) hit.sort = sorter.show(candidate.values);
    if (this.matchedQueries) hit.matched_queries = await this.matchedQueries.of(located);
    if (options.explain) Object.assign(hit, await this.explanationOf(located));
    for (const inner of this.innerHits)
      (hit.inner_hits ??= new Map()).set(inner.name, await inner.of(located));
    return hit;
  }

  private async explanationOf(hit: Located): Promise<Partial<SearchHit>> {
    const { search, subject, node } = this.context;
    const { query, level, rescore = [] } = this.origin;
    this.explainers ??= {
      weight: await query.weight(search, level === undefined ? subject.boost : 1),
      rescorers: await Promise.all(rescore.map((step) => Rescorer.bind(this.context, step))),
    };
    const { weight, rescorers } = this.explainers;
    let explanation = (await weight.explain(hit.segment, hit.row)) ?? NOT_MATCHED;
    for (const [step, rescorer] of rescorers.entries()) {
      explanation = await rescorer.explain(hit, explanation, hit.candidate.rescored![step]);
    }
    return { _shard: `[${subject.index}][${subject.shard}]`, _node: node, _explanation: explanation };
  }
}

const NOT_MATCHED: Explanation = { value: 0, description: 'the query does not match this hit', details: [] };
