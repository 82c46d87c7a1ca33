import { Inject, Injectable } from '@nestjs/common';
import { AnnalError, isAnnalError } from '#errors';
import type { Clock, Micros } from '#events';
import type { JsonValue } from '#json';
import { type Expression, type ReadTarget, shardsOf } from '#metadata';
import { CLOCK } from '#platform';
import { RewriteQuery } from '#protocol';
import { parseQuery, queryContextOf } from '#query';
import { ShardClient } from '#shard-client';
import { Flag, IndicesParameters, statusOf, Text } from '../http';
import { commonTimeOf } from '../search/searched-shards';
import { TermsLookups } from '../search/terms-lookups';
import { ReadTargets } from '../shards/read-targets';
import { withAliasFilter } from './requested-query';

const BAD_REQUEST = 400;

export class ValidateParameters extends IndicesParameters {
  @Flag() explain?: boolean;
  @Flag() rewrite?: boolean;
  @Flag() all_shards?: boolean;
  @Text() as_of?: string;
}

/** What one index, or with `all_shards` one shard, makes of a query. */
export interface Verdict {
  index: string;
  shard?: number;
  valid: boolean;
  explanation?: string;
  error?: string;
}

/** Checks a query against each index's mapping. Only `rewrite` needs to ask a shard. */
@Injectable()
export class QueryValidation {
  constructor(
    private readonly targets: ReadTargets,
    private readonly lookups: TermsLookups,
    private readonly shards: ShardClient,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  async verdicts(
    expression: Expression,
    given: JsonValue,
    parameters: ValidateParameters,
  ): Promise<Verdict[]> {
    const now = this.clock.now();
    const targets = await this.targets.resolve(expression, parameters, now);
    this.targets.checkQueries(
      given,
      targets.map(({ index }) => index.name),
    );
    const query = await this.lookups.resolve(given, commonTimeOf(targets), now);
    const verdicts: Verdict[] = [];
    for (const target of targets) {
      const shards = parameters.all_shards ? shardsOf(target.index) : [undefined];
      for (const shard of shards) {
        const place = { index: target.index.name, shard };
        try {
          const explanation = await this.describe(
            target,
            parameters.rewrite ? (shard ?? 0) : undefined,
            query,
            now,
          );
          verdicts.push({ ...place, valid: true, explanation });
        } catch (error) {
          if (!isAnnalError(error) || statusOf(AnnalError.describe(error)) !== BAD_REQUEST) throw error;
          verdicts.push({ ...place, valid: false, error: describeFault(error) });
        }
      }
    }
    return verdicts;
  }

  /** With a `shard`, patterns are shown as the terms that they stand for there. */
  private async describe(
    target: ReadTarget,
    shard: number | undefined,
    given: JsonValue,
    now: Micros,
  ): Promise<string> {
    const { index, history, asOf, filter } = target;
    const query = withAliasFilter(given, filter);
    if (shard === undefined) return parseQuery(query, queryContextOf(index, now)).describe();
    return this.shards.call(index, shard, RewriteQuery, { query, scope: { history, asOf }, now });
  }
}

export function describeFault({ type, message }: AnnalError): string {
  return `${type}[${message}]`;
}
