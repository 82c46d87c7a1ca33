import { randomUUID } from 'node:crypto';

const BIGINT_MARK = randomUUID();
const MARKED_BIGINT = new RegExp(`"${BIGINT_MARK}(-?\\d+)"`, 'g');

/** As `JSON.stringify`, with its regard for dates and `toJSON`, and a `bigint` keeps every digit. */
export function encode(value: unknown): string {
  const text = JSON.stringify(value, (_key, item: unknown) =>
    typeof item === 'bigint' ? BIGINT_MARK + item : item,
  );
  return text.replace(MARKED_BIGINT, '$1');
}
