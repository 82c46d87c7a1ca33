import { Controller, Inject } from '@nestjs/common';
import { VERSION_TYPES } from '#bulk';
import { AnnalError, invalidRequest } from '#errors';
import type { Clock } from '#events';
import type { JsonValue, Long } from '#json';
import { CLOCK } from '#platform';
import type { DocumentVersion } from '#shard';
import { parseSourceFilter } from '#source';
import {
  AnyValue,
  Choice,
  List,
  LongInteger,
  NestedList,
  type RestRequest,
  Route,
  sourceFilterOf,
  Text,
  withRootCause,
} from '../http';
import { ReadTargets } from '../shards/read-targets';
import { type DocumentQuery, DocumentReads, keepRefusal } from './document-reads';
import { type GetOptions, getResultOf } from './get-result';
import { MultiGetParameters } from './read-parameters';

/** Documents in one request: as many as an `ids` query takes. */
const MAX_DOCUMENTS = 65_536;

class MultiGetItem {
  @Text() _index?: string;
  @Text() _id?: string;
  @Text() routing?: string;
  @AnyValue() _source?: JsonValue;
  @List() stored_fields?: string[];
  @LongInteger() version?: Long;
  @Choice(VERSION_TYPES) version_type?: string;
  @LongInteger() at_version?: Long;
  @Text() as_of?: string;
}

class MultiGetBody {
  @NestedList(MultiGetItem) docs: MultiGetItem[] = [];
  @List() ids: string[] = [];
}

/** An item, with what the request says for all of them filled in. */
interface Wanted extends GetOptions {
  name: string;
  id: string;
  routing?: string;
  as_of?: string;
  at_version?: Long;
}

type MultiGetRequest = RestRequest<MultiGetParameters, MultiGetBody>;

@Controller()
export class MultiGetController {
  constructor(
    private readonly reads: DocumentReads,
    private readonly targets: ReadTargets,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  @Route(['GET|POST /_mget', 'GET|POST /{index}/_mget'], {
    right: 'read',
    query: MultiGetParameters,
    body: MultiGetBody,
    bodyErrorType: 'parse_exception',
  })
  async multiGet(request: MultiGetRequest): Promise<object> {
    const wanted = wantedBy(request);
    const now = this.clock.now();
    // A bad time for the whole request is its error, and not that of each item.
    if (request.query.as_of !== undefined) await this.targets.pastMoment(request.query.as_of, now);
    const queries = await Promise.all(
      wanted.map((item) =>
        this.reads
          .locate(item.name, item.id, { ...item, preference: request.query.preference }, now)
          .then((place): DocumentQuery => ({ place, version: item.at_version }), keepRefusal),
      ),
    );
    const answers = await this.reads.readMany(
      queries.filter((query): query is DocumentQuery => 'place' in query),
    );
    const docs = queries.map((query, at) =>
      'place' in query ? resultOf(wanted[at], query, answers.get(query)) : failureOf(wanted[at], query),
    );
    return { docs };
  }
}

function wantedBy({ path, query, body }: MultiGetRequest): Wanted[] {
  if (body.docs.length + body.ids.length > MAX_DOCUMENTS) {
    throw invalidRequest(`a multi-get has a limit of ${MAX_DOCUMENTS} documents; send it in parts`);
  }
  const items: MultiGetItem[] = [...body.docs, ...body.ids.map((_id) => ({ _id }))];
  if (items.length === 0) throw invalidRequest('no documents to get; send [docs] or [ids]');
  const filter = sourceFilterOf(query);
  return items.map((item, at) => {
    const name = item._index ?? path.index;
    if (!name) throw invalidRequest(`index is missing for doc ${at}`);
    if (item._id === undefined) throw invalidRequest(`id is missing for doc ${at}`);
    return {
      name,
      id: item._id,
      routing: item.routing ?? query.routing,
      as_of: item.as_of ?? query.as_of,
      at_version: item.at_version,
      filter: item._source === undefined ? filter : parseSourceFilter(item._source),
      storedFields: item.stored_fields ?? query.stored_fields,
      expectedVersion: item.version,
    };
  });
}

function resultOf(
  item: Wanted,
  { place }: DocumentQuery,
  answer: DocumentVersion | AnnalError | undefined,
): object {
  if (answer instanceof AnnalError) return failureOf(item, answer);
  try {
    return getResultOf(place, answer, item);
  } catch (error) {
    return failureOf(item, keepRefusal(error));
  }
}

function failureOf({ name, id }: Wanted, error: AnnalError): object {
  return { _index: name, _id: id, error: withRootCause(AnnalError.describe(error)) };
}
