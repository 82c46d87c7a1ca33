import { AnnalError, illegalArgument } from '#errors';
import { type JsonValue, type Long, parseSource, type RawJson, type SourceObject } from '#json';
import { Mapping } from '#mapping';
import type { DocumentVersion } from '#shard';
import { shownSource, type SourceFilter, versionFieldsOf } from '#source';
import type { DocumentPlace } from './document-reads';

/** What a read by id is to show, and to demand. */
export interface GetOptions {
  filter?: SourceFilter;
  storedFields?: string[];
  expectedVersion?: Long;
}

export interface GetResult {
  _index: string;
  _id: string;
  found: boolean;
  _source?: RawJson;
}

/** The answer to a get. Through `::history` it also has the version's own fields. */
export function getResultOf(
  place: DocumentPlace,
  found: DocumentVersion | undefined,
  { filter, storedFields, expectedVersion }: GetOptions,
): GetResult {
  const { index, id } = place;
  if (found?.source === undefined) return { _index: index.name, _id: id, found: false };
  if (expectedVersion !== undefined && expectedVersion !== found.version) {
    throw versionConflict(place, found.version, expectedVersion);
  }
  const mapping = Mapping.of(index.definition);
  const wantsSource = filter !== undefined || !storedFields || storedFields.includes('_source');
  const result = {
    _index: index.name,
    _id: id,
    _version: found.version,
    _seq_no: found.seq_no,
    _primary_term: found.epoch,
    _routing: found.routing,
    found: true,
    _source: wantsSource ? shownSource(mapping, found.source, filter) : undefined,
    fields: storedFields && storedValuesOf(mapping, found.source, storedFields),
  };
  return place.history ? { ...result, ...versionFieldsOf(found) } : result;
}

function storedValuesOf(
  mapping: Mapping,
  text: string,
  names: string[],
): Map<string, JsonValue[]> | undefined {
  const source = parseSource(text) as SourceObject;
  const fields = new Map<string, JsonValue[]>();
  for (const name of names) {
    if (mapping.object(name))
      throw illegalArgument(`[stored_fields] takes leaf fields, and [${name}] is an object`);
    const values = mapping.storedValues(name, source);
    if (values.length > 0) fields.set(name, values);
  }
  return fields.size > 0 ? fields : undefined;
}

function versionConflict({ index, shard, id }: DocumentPlace, current: Long, expected: Long): AnnalError {
  return new AnnalError(
    'version_conflict_engine_exception',
    `[${id}]: version conflict, the version is [${current}] and not [${expected}]; ` +
      'to read an earlier version, use [at_version]',
    { index: index.name, shard: String(shard), index_uuid: index.uuid },
  );
}
