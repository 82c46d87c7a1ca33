import type { ErrorDescription } from '#errors';
import { stringifyJson } from '#json';
import type { Operation } from '../operation';
import { reasonsOf, RequestFailed, type RestClient, TOO_MANY_REQUESTS } from '../rest-client';

export interface Destination {
  /** Without it, each operation names its own. */
  index?: string;
  actor?: string;
  reason?: string;
}

export interface Refusal {
  line: number;
  reason: string;
}

interface ItemResult {
  status: number;
  error?: ErrorDescription;
}

function linesOf({ action, metadata, body }: Operation): string {
  const actionLine = `{"${action}":${stringifyJson(metadata)}}\n`;
  return body === undefined ? actionLine : `${actionLine}${body}\n`;
}

/** A header is bytes, so text beyond ASCII goes as its UTF-8. */
const headerValue = (text: string): string => Buffer.from(text.replace(/\s+/g, ' ')).toString('latin1');

/** The result of each operation, or none if they all succeeded. */
async function post(
  client: RestClient,
  { index, actor, reason }: Destination,
  batch: Operation[],
): Promise<ItemResult[]> {
  const path = index === undefined ? '/_bulk' : `/${encodeURIComponent(index)}/_bulk`;
  const text = await client.send('POST', path, batch.map(linesOf).join(''), {
    'content-type': 'application/x-ndjson',
    ...(actor && { 'x-annal-actor': headerValue(actor) }),
    ...(reason && { 'x-annal-reason': headerValue(reason) }),
  });
  if (/^\{"took":\d+,"errors":false/.test(text)) return [];
  try {
    return (JSON.parse(text) as { items: Record<string, ItemResult>[] }).items.map(
      (item) => Object.values(item)[0],
    );
  } catch {
    throw new RequestFailed('the answer is not that of a bulk request; check --url', true);
  }
}

/** Parts the failures into those to send again and those that are final. */
function sortOut(batch: Operation[], results: ItemResult[]): { busy: Operation[]; refused: Refusal[] } {
  const busy: Operation[] = [];
  const refused: Refusal[] = [];
  const writtenLater = new Set<string>();
  for (let at = results.length - 1; at >= 0; at--) {
    const { status, error } = results[at];
    const { line, metadata } = batch[at];
    const document = stringifyJson([metadata.get('_index'), metadata.get('_id') ?? at]);
    if (!error) writtenLater.add(document);
    else if (status >= 500)
      throw new RequestFailed(`the server answered ${status}: ${reasonsOf(error)}`, true);
    else if (status !== TOO_MANY_REQUESTS) refused.push({ line, reason: reasonsOf(error) });
    else if (!writtenLater.has(document)) busy.push(batch[at]);
    else
      refused.push({ line, reason: 'the server was busy, and has since taken a later version of this id' });
  }
  return { busy: busy.reverse(), refused };
}

/** Writes a batch, sending again what a busy server turns away, and gives what it refuses for good. */
export async function writeBatch(
  client: RestClient,
  destination: Destination,
  batch: Operation[],
): Promise<Refusal[]> {
  let refusals: Refusal[] = [];
  let backOff = client.newBackOff();
  for (let due = batch; ;) {
    try {
      const results = await post(client, destination, due);
      const { busy, refused } = sortOut(due, results);
      refusals = refusals.concat(refused);
      if (busy.length === 0) return refusals.sort((a, b) => a.line - b.line);
      if (busy.length < due.length) backOff = client.newBackOff();
      due = busy;
      const reason = reasonsOf(results.find(({ status }) => status === TOO_MANY_REQUESTS)!.error!);
      if (!(await backOff.allowsRetry(reason)))
        throw new RequestFailed(`the server stays busy: ${reason}`, false);
    } catch (error) {
      const isPartlyWritten = error instanceof RequestFailed && due.length < batch.length;
      throw isPartlyWritten ? new RequestFailed(error.message, true) : error;
    }
  }
}
