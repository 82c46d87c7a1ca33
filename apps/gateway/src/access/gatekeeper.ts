import { Inject, Injectable } from '@nestjs/common';
import type { Clock } from '#events';
import {
  type ApiKey,
  checkCleared,
  checkNamesCleared,
  EVERY_INDEX,
  hashOfSecret,
  keyByHash,
  lacksRight,
  MetadataView,
  patternsOf,
} from '#metadata';
import { CLOCK } from '#platform';
import type { RouteAccess } from '../http/route';
import type { Caller } from './caller';
import { secretIn, unauthenticated } from './credentials';

/** Decides who a request is from and whether it may use its route, before its body is read. */
@Injectable()
export class Gatekeeper {
  constructor(
    private readonly view: MetadataView,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  get requiresKeys(): boolean {
    return this.view.current.apiKeys !== undefined;
  }

  /** `expression` is the path's `{index}`. Throws `authentication_exception` or `security_exception`. */
  async admit(
    { needs, scope }: RouteAccess,
    authorization: string | undefined,
    expression: string | undefined,
  ): Promise<Caller> {
    const caller = { key: await this.keyOf(authorization), needs };
    const metadata = { ...this.view.current, clearance: caller };
    if (scope === 'cluster') checkCleared(metadata, EVERY_INDEX);
    const lacking = needs.find((right) => patternsOf(caller.key.grants, right).length === 0);
    if (lacking) throw lacksRight(caller, lacking);
    // Names are checked again where they are resolved. This covers a route that takes its index in any other way.
    if (expression !== undefined) checkNamesCleared(metadata, expression, this.clock.now());
    return caller;
  }

  private async keyOf(authorization: string | undefined): Promise<ApiKey> {
    const hash = hashOfSecret(secretIn(authorization));
    // Keys are written to the log from outside, so a new one may not have been seen yet.
    const key = keyByHash(this.view.current, hash) ?? keyByHash(await this.view.catchUp(), hash);
    if (key) return key;
    throw unauthenticated('the API key is not known, or has been revoked');
  }
}
