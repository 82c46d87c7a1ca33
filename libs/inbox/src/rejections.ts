import type { ErrorDescription } from '#errors';
import type { Rejection } from '#events';
import type { Order } from './read-message';

// Together these keep an error within the 24 KiB that a rejection has for it.
/** Bytes of a reason or an id as JSON. */
const MAX_TEXT_BYTES = 600;
/** Items of a bulk whose errors are given. */
const MAX_EXPLAINED_ITEMS = 5;
/** Runs of failed items that are listed. */
const MAX_LISTED_RUNS = 700;

function clipped(text: string): string {
  let kept = text.slice(0, MAX_TEXT_BYTES);
  while (Buffer.byteLength(JSON.stringify(kept)) > MAX_TEXT_BYTES) kept = kept.slice(0, kept.length * 0.9);
  return kept === text ? text : `${Buffer.from(kept).toString()}…`;
}

/** An error and its cause, without what a producer could make as long as it likes. */
export function abridged({ type, reason, caused_by: cause }: ErrorDescription): ErrorDescription {
  return {
    type,
    reason: clipped(reason),
    caused_by: cause && { type: cause.type, reason: clipped(cause.reason) },
  };
}

/** Ascending numbers in the form `0,3-5,9`. */
function runsOf(numbers: number[]): string {
  const runs: [number, number][] = [];
  for (const number of numbers) {
    const last = runs.at(-1);
    if (last?.[1] === number - 1) last[1] = number;
    else runs.push([number, number]);
  }
  const listed = runs.slice(0, MAX_LISTED_RUNS).map(([from, to]) => (from === to ? from : `${from}-${to}`));
  return listed.join() + (runs.length > MAX_LISTED_RUNS ? ',…' : '');
}

function bulkError({ operations }: Order, errors: (ErrorDescription | undefined)[]): ErrorDescription {
  const failed = [...errors.keys()].filter((item) => errors[item]);
  const failures = failed.slice(0, MAX_EXPLAINED_ITEMS).map((item) => ({
    item,
    _id: clipped(operations[item].write.id),
    ...abridged(errors[item]!),
  }));
  const rest = failed.length < operations.length ? ' and the others applied' : '';
  return {
    type: failures[0].type,
    reason: `${failed.length} of ${operations.length} items were refused${rest}; the first: ${failures[0].reason}`,
    failed_items: runsOf(failed),
    failures,
  };
}

/** One rejection for each message that could not be read, or has a write among `errors`, which go by item number. */
export function rejectionsOf(
  orders: readonly Order[],
  errors: (ErrorDescription | undefined)[],
): Rejection[] {
  const rejections: Rejection[] = [];
  let firstItem = 0;
  for (const order of orders) {
    const own = errors.slice(firstItem, (firstItem += order.operations.length));
    const error = order.error ?? own.find((found) => found);
    if (!error) continue;
    const isPartial = order.isBulk && !order.error;
    rejections.push({ message: order.message, error: isPartial ? bulkError(order, own) : abridged(error) });
  }
  return rejections;
}
