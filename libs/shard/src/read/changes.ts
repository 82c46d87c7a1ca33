import { decodeEvent, isExpired } from '#events';
import type { ShardView } from '#segments';
import type { ChangePage, ChangesRequest, DocumentVersion } from '../reads';
import type { Contents } from '../state/contents';
import { readEvents } from './event-pages';

/** Versions in order of `seq_no`, each with its end if it has one by now. */
export async function readChanges(contents: Contents, request: ChangesRequest): Promise<ChangePage> {
  const versions = await nextVersions(contents, request);
  const lastInPage = new Map<string, DocumentVersion>();
  for (const version of versions) {
    const before = lastInPage.get(version.id);
    if (before) before.superseded_at = version.recorded_at;
    lastInPage.set(version.id, version);
  }
  const heads = await contents.heads(lastInPage.keys());
  // A view has the newest events indexed, which a reader who keeps up should not cause.
  let view: ShardView | undefined;
  for (const [id, version] of lastInPage) {
    if (heads.get(id)?.seqNo === version.seq_no) continue;
    view ??= await contents.view({ history: true }, versions[0].recorded_at - 1);
    const hit = await view.locate(version.seq_no);
    version.superseded_at = await hit?.segment.supersededAt(hit.row);
  }
  return { versions, expiry: contents.generations.expiry, end: contents.nextSeqNo };
}

/** Passes over the events that have expired, and gives none only at the end. */
async function nextVersions(contents: Contents, request: ChangesRequest): Promise<DocumentVersion[]> {
  for (let { from } = request; ;) {
    const { lines, more } = await readEvents(contents, { ...request, from });
    const versions = lines.map(decodeEvent).filter((event) => !isExpired(event));
    if (versions.length > 0 || lines.length === 0 || !more) return versions;
    from += lines.length;
  }
}
