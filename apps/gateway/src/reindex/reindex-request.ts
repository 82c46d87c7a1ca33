import { Matches } from 'class-validator';
import { type Instructions, VERSION_TYPES } from '#bulk';
import { invalidRequest, unsupported } from '#errors';
import type { JsonObject, JsonValue } from '#json';
import type { Destination } from '#reindex';
import {
  AnyValue,
  Choice,
  Duration,
  Flag,
  Integer,
  List,
  Nested,
  ObjectValue,
  Required,
  Text,
} from '../http';
import { DEFAULT_BATCH_SIZE, JobBody, JobParameters } from './job-requests';

export class ReindexParameters extends JobParameters {
  @Text() as_of?: string;
  @Flag() require_alias?: boolean;
}

class Remote {
  @Required() @Text() host!: string;
  @Text() username?: string;
  @Text() password?: string;
  @ObjectValue() headers?: JsonObject;
  @Duration() connect_timeout?: number;
  @Duration() socket_timeout?: number;
}

class Source {
  @Required() @List() index!: string[];
  @Text() as_of?: string;
  @Nested(Remote) remote?: Remote;
  @ObjectValue() query?: JsonObject;
  @AnyValue() sort?: JsonValue;
  @ObjectValue() slice?: JsonObject;
  @AnyValue() _source?: JsonValue;
  /** Of a batch. */
  @Integer({ min: 1 }) size: number = DEFAULT_BATCH_SIZE;
}

class Dest {
  @Required() @Text() index!: string;
  @Choice(['index', 'create']) op_type: 'index' | 'create' = 'index';
  @Choice(VERSION_TYPES) version_type: Instructions['version_type'] = 'internal';
  @Matches(/^(keep$|discard$|=)/, { message: 'must be keep, discard, or = and a value' }) routing: string =
    'keep';
  @Text() pipeline?: string;
}

export class ReindexBody extends JobBody {
  @Required() @Nested(Source) source!: Source;
  @Required() @Nested(Dest) dest!: Dest;
  /** The former name of `max_docs`. */
  @Integer({ min: 1 }) size?: number;
}

export function destinationOf({ dest }: ReindexBody, query: ReindexParameters): Destination {
  const { index, op_type: action, version_type: type, routing, pipeline } = dest;
  if (index === '') throw invalidRequest('[dest.index] is empty');
  if (query.routing !== undefined)
    throw unsupported('the [routing] parameter on _reindex', 'use [dest.routing]');
  if (pipeline && pipeline !== '_none') throw unsupported('ingest pipelines');
  if (action === 'create' && type !== 'internal') {
    throw invalidRequest('[dest.op_type] create cannot go with an external [dest.version_type]');
  }
  const versionKind = type === 'internal' ? undefined : type === 'external_gte' ? type : 'external';
  return { index, action, versionKind, routing, requireAlias: query.require_alias };
}

/** The search that reads the source, here or on a remote. */
export function searchBodyOf({ source }: ReindexBody, maxDocs: number): JsonObject {
  const { index, query, sort, slice, size, _source = true } = source;
  if (index.length === 0) throw invalidRequest('[source.index] is empty; use _all to copy every index');
  if (_source === false) throw invalidRequest('[source._source] cannot be false');
  if (sort !== undefined && index.some((name) => name.endsWith('::history'))) {
    throw invalidRequest('[source.sort] cannot go with ::history, whose versions are copied in their order');
  }
  return {
    ...(query && { query }),
    ...(slice && { slice }),
    sort: sort ?? ['_doc'],
    size: Math.min(size, maxDocs),
    _source,
    version: true,
  };
}
