import { Injectable } from '@nestjs/common';
import { formatMicros, historyExpired } from '#events';
import { type Long, parseSource, type RawJson, type SourceObject } from '#json';
import { Mapping } from '#mapping';
import { GetHistory } from '#protocol';
import type { DocumentVersion, HistoryPage, HistoryRequest } from '#shard';
import { ShardClient } from '#shard-client';
import { diffSources, type PatchOperation, shownSource, versionFieldsOf } from '#source';
import { type DocumentPlace, DocumentReads } from '../documents/document-reads';
import { sourceFilterOf, type SourceParameters } from '../http';
import type { DiffParameters, HistoryParameters } from './version-requests';

export interface History {
  _index: string;
  _id: string;
  total: number;
  /** Set if earlier versions may have been deleted: the earliest time that is still whole. */
  earliest_time?: string;
  versions: object[];
}

export interface Diff {
  /** Null if `to` is the first version. */
  from: Long | null;
  to: Long;
  patch: PatchOperation[];
}

/** Lists and compares the versions of one document. */
@Injectable()
export class DocumentHistory {
  constructor(
    private readonly reads: DocumentReads,
    private readonly shards: ShardClient,
  ) {}

  async list(name: string, id: string, query: HistoryParameters): Promise<History> {
    const place = await this.reads.locate(name, id, query);
    const page = await this.page(place, query);
    const versions = page.versions.map((version) => ({
      ...versionFieldsOf(version),
      _routing: version.routing,
      _source: sourceOf(place, version, query),
    }));
    return {
      _index: place.index.name,
      _id: id,
      total: page.total,
      earliest_time: page.horizon === undefined ? undefined : formatMicros(page.horizon),
      versions,
    };
  }

  async diff(name: string, id: string, query: DiffParameters): Promise<Diff> {
    const place = await this.reads.locate(name, id, query);
    const to = await this.reads.require(place, query.to);
    const from = await (query.from === undefined
      ? this.before(place, to)
      : this.reads.require(place, query.from));
    const [old, current] = [from, to].map(
      (version) => parseSource(sourceOf(place, version, query)?.text ?? '{}') as SourceObject,
    );
    return { from: from?.version ?? null, to: to.version, patch: diffSources(old, current) };
  }

  private async before(place: DocumentPlace, version: DocumentVersion): Promise<DocumentVersion | undefined> {
    const { versions, horizon } = await this.page(place, { size: 1, order: 'desc', after: version.seq_no });
    if (versions.length === 0 && horizon !== undefined) throw historyExpired(horizon);
    return versions.at(0);
  }

  private page(
    { index, shard, id, asOf, preference }: DocumentPlace,
    { size, order, after }: Omit<HistoryRequest, 'id'>,
  ): Promise<HistoryPage> {
    return this.shards.read(index, shard, GetHistory, { id, asOf, size, order, after }, { preference });
  }
}

function sourceOf(
  { index }: DocumentPlace,
  version: DocumentVersion | undefined,
  query: SourceParameters,
): RawJson | undefined {
  return shownSource(Mapping.of(index.definition), version?.source, sourceFilterOf(query));
}
