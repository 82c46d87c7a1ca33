import { AnnalError } from '#errors';
import type { IndexDefinition, Micros, Settings } from '#events';
import type { JsonValue } from '#json';
import { type FieldType, Mapping } from '#mapping';
import { Checkpoint, parseQuery, type Query, type ShardSearch, type Weight } from '#query';
import type { ShardView } from '#segments';
import { ExpiredVersions } from './expired-versions';
import type { ShardRequest, ShardSubject } from './messages';
import { answeringFrom } from './scoring-counts';

/** A shard as its data node lends it to a search. */
export interface OpenShard {
  view: ShardView;
  definition: IndexDefinition;
  /** The earliest time that is still whole. Default: no history has been deleted. */
  horizon?: Micros;
  /** The name of the data node. */
  node: string;
  /** Whether the cluster setting `search.allow_expensive_queries` is off. */
  refusesExpensive?: boolean;
  signal?: AbortSignal;
}

/** One search of one shard: what its fields and queries mean there. */
export class ShardContext {
  readonly mapping: Mapping;
  readonly settings: Settings;
  readonly subject: ShardSubject;
  readonly nowMicros: Micros;
  readonly node: string;
  /** It can be cancelled, and has no time-out. */
  readonly search: ShardSearch;
  /** The request's own query, without the alias filter. */
  readonly query: Query;
  /** What a hit must match. */
  readonly filteredQuery: Query;
  readonly expired: ExpiredVersions;
  private readonly refusesExpensive?: boolean;

  constructor(
    { view, definition, horizon, node, refusesExpensive, signal }: OpenShard,
    { request, subject, now, counts }: ShardRequest,
  ) {
    this.mapping = Mapping.of(definition);
    this.settings = definition.settings;
    this.subject = subject;
    this.nowMicros = now;
    this.node = node;
    this.refusesExpensive = refusesExpensive;
    this.expired = new ExpiredVersions(horizon);
    this.search = {
      view,
      checkpoint: new Checkpoint({ signal }),
      statistics: counts && answeringFrom(counts),
      admitPast: (query) => this.expired.admit(query),
    };
    this.query = this.parse(request.query);
    const { filter } = subject;
    this.filteredQuery = filter ? this.parse({ bool: { must: request.query, filter } }) : this.query;
  }

  get nowMillis(): number {
    return Math.floor(this.nowMicros / 1000);
  }

  /** Whether the segments' footers alone show that there is no hit. */
  get cannotMatch(): boolean {
    return this.search.view.segments.every((segment) => this.filteredQuery.rulesOut?.(segment));
  }

  /** `nestedPath` is the nested field whose objects the query is to match. */
  parse(json: JsonValue, nestedPath?: string): Query {
    const { mapping, settings, nowMicros: now, refusesExpensive } = this;
    const { index, aliases } = this.subject;
    return parseQuery(json, { mapping, settings, index, aliases, now, nestedPath, refusesExpensive });
  }

  weigh(json: JsonValue, nestedPath?: string): Promise<Weight> {
    return this.parse(json, nestedPath).weight(this.search);
  }

  /** The value of a field that is the same throughout the index, and so is in no segment. */
  constantOf(field: FieldType): string | undefined {
    return field.name === '_index' ? this.subject.index : field.constant;
  }

  /** For a request that does not fit this index. */
  error(reason: string): AnnalError {
    return new AnnalError('query_shard_exception', reason, { index: this.subject.index });
  }
}
