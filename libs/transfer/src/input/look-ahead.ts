export interface LookAhead<T> {
  head: T[];
  /** Everything, the head included. If reading the head failed, this fails at the same place. */
  all: AsyncIterable<T>;
}

/** Reads the start of a sequence without using it up. */
export async function lookAhead<T>(
  items: AsyncIterable<T>,
  isEnough: (head: T[]) => boolean,
): Promise<LookAhead<T>> {
  const iterator = items[Symbol.asyncIterator]();
  const head: T[] = [];
  let failure: unknown;
  try {
    for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
      head.push(next.value);
      if (isEnough(head)) break;
    }
  } catch (error) {
    failure = error;
  }
  async function* all(): AsyncIterable<T> {
    try {
      yield* head;
      if (failure) throw failure;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head, all: all() };
}
