import { historyExpired } from '#events';
import { probeFor } from '#segments';
import type { DocumentLookup, DocumentVersion, HistoryPage, HistoryRequest } from '../reads';
import type { Contents } from '../state/contents';
import type { Head } from '../state/head';
import { SourceTally } from './source-tally';

export async function getDocuments(
  contents: Contents,
  lookups: DocumentLookup[],
): Promise<(DocumentVersion | undefined)[]> {
  const heads = await contents.heads(lookups.map((lookup) => lookup.id));
  const found: (DocumentVersion | undefined)[] = [];
  const tally = new SourceTally();
  for (const lookup of lookups) {
    contents.generations.checkWhole(lookup.asOf ?? Infinity);
    const head = heads.get(lookup.id);
    found.push(head && (await (fits(head, lookup) ? contents.event(head) : getEarlier(contents, lookup))));
    tally.add(found.at(-1)?.source);
  }
  return found;
}

function fits(head: Head, { asOf = Infinity, version = head.version }: DocumentLookup): boolean {
  return head.recordedAt <= asOf && head.version === version;
}

async function getEarlier(contents: Contents, lookup: DocumentLookup): Promise<DocumentVersion | undefined> {
  const versions = await versionsFor(contents, lookup);
  const place = versions.findLastIndex((head) => fits(head, lookup));
  return place < 0 ? undefined : versionAt(contents, versions, place);
}

/** Those of an id's versions among which the one that is asked for lies. Refuses if it may have expired. */
export async function versionsFor(
  contents: Contents,
  { id, asOf, version }: DocumentLookup,
): Promise<Head[]> {
  const { generations } = contents;
  generations.checkWhole(asOf ?? Infinity);
  if (version === undefined) return contents.versions(id, asOf, asOf);
  // A recent version is found without the generations, which may lie in a repository.
  const unsealed = await contents.versions(id, asOf, Infinity);
  const isAsked = (head: Head): boolean => head.version === version;
  const versions = unsealed.some(isAsked) ? unsealed : await contents.versions(id, asOf);
  const place = versions.findLastIndex(isAsked);
  if (place >= 0) {
    // A revert does not wait until what has expired is set apart, as a read does.
    if (versions[place + 1]?.recordedAt <= generations.horizon) throw historyExpired(generations.horizon);
    return versions;
  }
  if (versions[0]?.version > version && (await generations.mayHaveExpired(probeFor(id))))
    throw historyExpired(generations.horizon);
  return versions;
}

export async function getHistory(contents: Contents, request: HistoryRequest): Promise<HistoryPage> {
  const { id, size, order, after, asOf } = request;
  const { generations } = contents;
  generations.checkWhole(asOf ?? Infinity);
  const all = await contents.versions(id, asOf);
  const places = order === 'asc' ? [...all.keys()] : [...all.keys()].reverse();
  const isPast = (place: number): boolean =>
    after === undefined || (order === 'asc' ? all[place].seqNo > after : all[place].seqNo < after);
  const versions: DocumentVersion[] = [];
  const tally = new SourceTally();
  for (const place of places.filter(isPast).slice(0, size)) {
    const version = await versionAt(contents, all, place);
    tally.add(version.source);
    versions.push(version);
  }
  // A version that expired was superseded by the horizon, so the one after it had been recorded by then.
  const isCut =
    all[0]?.version > 1 &&
    all[0].recordedAt <= generations.horizon &&
    (await generations.mayHaveExpired(probeFor(id)));
  return { total: all.length, versions, horizon: isCut ? generations.horizon : undefined };
}

/** A version ends where the next begins. */
async function versionAt(contents: Contents, versions: Head[], place: number): Promise<DocumentVersion> {
  return { ...(await contents.event(versions[place])), superseded_at: versions.at(place + 1)?.recordedAt };
}
