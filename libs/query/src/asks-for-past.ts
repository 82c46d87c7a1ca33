import { isAnnalError } from '#errors';
import { isJsonObject, type JsonValue } from '#json';
import { MAX_QUERY_DEPTH } from './limits';
import { unwrap } from './queries/wrapper';

/**
 * Whether an `ever` query stands anywhere in some data, also inside a `wrapper`. It goes by shape, and so needs to
 * know none of the places that take a query.
 */
export function asksForPast(data: unknown): boolean {
  const waiting = [{ value: data, wrappers: 0 }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { value, wrappers } = next;
    if (typeof value !== 'object' || value === null) continue;
    for (const [name, member] of value instanceof Map ? value : Object.entries(value)) {
      if (name === 'ever' && isJsonObject(member) && isJsonObject(member.query)) return true;
      waiting.push({ value: member, wrappers });
      if (name !== 'wrapper' || wrappers > MAX_QUERY_DEPTH) continue;
      waiting.push({ value: unwrapped(member), wrappers: wrappers + 1 });
    }
  }
  return false;
}

/** What cannot be unwrapped is a field of that name, or is refused when the query is parsed. */
function unwrapped(body: JsonValue): JsonValue {
  try {
    return unwrap(body);
  } catch (error) {
    if (isAnnalError(error)) return null;
    throw error;
  }
}
