/** Requests of one deletion that are in flight: they hide the latency, and leave connections for other work. */
export const CONCURRENT_DELETES = 16;

/** Runs a task for each item, `limit` at a time. After a failure it starts no more, and lets the rest end first. */
export async function eachAtOnce<T>(
  items: readonly T[],
  limit: number,
  task: (item: T) => Promise<unknown>,
): Promise<void> {
  const failures: unknown[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < items.length && failures.length === 0) {
      await task(items[next++]).catch((error: unknown) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, work));
  if (failures.length > 0) throw failures[0];
}
