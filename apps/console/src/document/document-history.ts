import type { Parameters } from '../address';
import { request, url } from '../server/request';
import type { DocumentName, Version } from '../server/versions';

export interface History {
  total: number;
  earliest_time?: string;
  /** Newest first. */
  versions: Version[];
}

function pathOf({ _index, _id, _routing }: DocumentName, action: string, parameters: Parameters): string {
  const given = Object.entries({ ...parameters, routing: _routing }).filter(
    ([, value]) => value !== undefined,
  );
  return `${url`/${_index}/_doc/${_id}/${action}`}?${new URLSearchParams(given as string[][])}`;
}

/** The newest versions, or those below the `_seq_no` in `after`, without their sources. */
export function loadHistory(
  name: DocumentName,
  size: number,
  after: string | undefined,
  signal: AbortSignal,
) {
  const parameters = { order: 'desc', size: String(size), after, _source: 'false' };
  return request<History>(pathOf(name, '_history', parameters), { signal, accept: 404 });
}

/** The last version up to a `_seq_no`, which unlike a version's number is never repeated. */
export async function loadVersion(name: DocumentName, seqNo: number, signal: AbortSignal) {
  const parameters = { order: 'desc', size: '1', after: String(seqNo + 1) };
  const page = await request<History>(pathOf(name, '_history', parameters), { signal, accept: 404 });
  return page.versions.at(0);
}

/** A header holds bytes, and the gateway reads them as UTF-8. */
function asHeader(text: string): string {
  return String.fromCharCode(...new TextEncoder().encode(text));
}

/** Refused if the document has changed since `latest`, so that nobody undoes what they have not seen. */
export async function revert(name: DocumentName, wanted: Version, latest: Version, reason: string) {
  let guard = {};
  if (latest._op !== 'delete') {
    const { _primary_term } = await request<{ _primary_term?: number }>(
      pathOf(name, '', { _source: 'false' }),
      {
        accept: 404,
      },
    );
    guard = { if_seq_no: String(latest._seq_no), if_primary_term: String(_primary_term ?? 1) };
  }
  await request(pathOf(name, '_revert', guard), {
    body: { as_of: wanted._recorded_at },
    headers: { 'x-annal-actor': 'console', 'x-annal-reason': asHeader(reason) },
  });
}
