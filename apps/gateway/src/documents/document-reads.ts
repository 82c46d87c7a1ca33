import { Injectable } from '@nestjs/common';
import { requireRouting } from '#bulk';
import { AnnalError, isAnnalError } from '#errors';
import type { Micros } from '#events';
import type { Long } from '#json';
import { type DocumentTarget, shardOf } from '#metadata';
import { GetDocuments } from '#protocol';
import type { DocumentVersion } from '#shard';
import { checkPreference, ShardClient } from '#shard-client';
import { type ReadParameters, ReadTargets } from '../shards/read-targets';

/** Where one document is, and as of when it is read. */
export interface DocumentPlace extends DocumentTarget {
  id: string;
  shard: number;
  preference?: string;
}

export interface DocumentQuery {
  place: DocumentPlace;
  /** Default: the last one. */
  version?: Long;
}

/** Reads documents by id. What it finds may be a delete. */
@Injectable()
export class DocumentReads {
  constructor(
    private readonly targets: ReadTargets,
    private readonly shards: ShardClient,
  ) {}

  async locate(
    name: string,
    id: string,
    query: ReadParameters & { preference?: string },
    now?: Micros,
  ): Promise<DocumentPlace> {
    const parameters = {
      as_of: query.as_of,
      at_version: query.at_version,
      routing: query.routing || undefined,
    };
    const target = await this.targets.resolveOne(name, parameters, now);
    requireRouting(target.index, id, target.routing);
    const shard = shardOf(target.index, id, target.routing);
    const { preference } = query;
    if (preference) checkPreference(preference, target.index, shard);
    return { ...target, id, shard, preference };
  }

  async read(place: DocumentPlace, version?: Long): Promise<DocumentVersion | undefined> {
    const [found] = await this.readShard([{ place, version }]);
    return found;
  }

  /** As `read`, but throws `document_missing_exception` if there is no such version. */
  async require(place: DocumentPlace, version?: Long): Promise<DocumentVersion> {
    const found = await this.read(place, version);
    if (found) return found;
    const problem = version === undefined ? 'document missing' : `there is no version [${version}]`;
    throw new AnnalError('document_missing_exception', `[${place.id}]: ${problem}`, errorDetailsOf(place));
  }

  /** Asks each shard once. A shard's failure is the answer for each of its documents. */
  async readMany<Query extends DocumentQuery>(
    queries: Query[],
  ): Promise<Map<Query, DocumentVersion | AnnalError | undefined>> {
    const byShard = new Map<string, Query[]>();
    for (const query of queries) {
      const key = `${query.place.index.uuid}/${query.place.shard}`;
      if (!byShard.has(key)) byShard.set(key, []);
      byShard.get(key)!.push(query);
    }
    const answers = new Map<Query, DocumentVersion | AnnalError | undefined>();
    const asked = [...byShard.values()].map(async (group) => {
      const found = await this.readShard(group).catch(keepRefusal);
      group.forEach((query, at) => answers.set(query, found instanceof AnnalError ? found : found[at]));
    });
    await Promise.all(asked);
    return answers;
  }

  private readShard(queries: DocumentQuery[]): Promise<(DocumentVersion | undefined)[]> {
    const { index, shard, preference } = queries[0].place;
    const lookups = queries.map(({ place: { id, asOf }, version }) => ({ id, asOf, version }));
    return this.shards.read(index, shard, GetDocuments, { lookups }, { preference });
  }
}

export function errorDetailsOf({ index, shard }: DocumentPlace): Record<string, string> {
  return { index: index.name, shard: String(shard), index_uuid: index.uuid };
}

/** For a `catch` that makes a refusal the result of one item, and lets our own faults through. */
export function keepRefusal(error: unknown): AnnalError {
  if (isAnnalError(error)) return error;
  throw error;
}
