import type { HttpResponse } from '../harness';

/** What must never change in an answer. Long integers and spelled decimals become text, so that no digit is lost. */
export function lastingPartOf({ status, text }: HttpResponse) {
  const { took, _shards, error, ...answer } = JSON.parse(
    text.replace(/"(serial|fee)":([\d.]+)/g, '"$1":"$2"'),
  );
  return { status, answer: error ? { error: { type: error.type } } : answer };
}
