import type { DocumentLookup, DocumentVersion, HistoryPage, HistoryRequest } from '../reads';
import type { Contents } from '../state/contents';
import type { Head } from '../state/head';

export async function getDocuments(
  contents: Contents,
  lookups: DocumentLookup[],
): Promise<(DocumentVersion | undefined)[]> {
  const heads = await contents.heads(lookups.map((lookup) => lookup.id));
  const found: (DocumentVersion | undefined)[] = [];
  for (const lookup of lookups) {
    const head = heads.get(lookup.id);
    found.push(head && (await (fits(head, lookup) ? contents.event(head) : getEarlier(contents, lookup))));
  }
  return found;
}

function fits(head: Head, { asOf = Infinity, version = head.version }: DocumentLookup): boolean {
  return head.recordedAt <= asOf && head.version === version;
}

async function getEarlier(contents: Contents, lookup: DocumentLookup): Promise<DocumentVersion | undefined> {
  const versions = await contents.versions(lookup.id, lookup.asOf);
  const place = versions.findLastIndex((head) => fits(head, lookup));
  return place < 0 ? undefined : versionAt(contents, versions, place);
}

export async function getHistory(contents: Contents, request: HistoryRequest): Promise<HistoryPage> {
  const { id, size, order, after, asOf } = request;
  const all = await contents.versions(id, asOf);
  const places = order === 'asc' ? [...all.keys()] : [...all.keys()].reverse();
  const isPast = (place: number): boolean =>
    after === undefined || (order === 'asc' ? all[place].seqNo > after : all[place].seqNo < after);
  const versions: DocumentVersion[] = [];
  for (const place of places.filter(isPast).slice(0, size))
    versions.push(await versionAt(contents, all, place));
  return { total: all.length, versions };
}

/** A version ends where the next begins. */
async function versionAt(contents: Contents, versions: Head[], place: number): Promise<DocumentVersion> {
  return { ...(await contents.event(versions[place])), superseded_at: versions.at(place + 1)?.recordedAt };
}
