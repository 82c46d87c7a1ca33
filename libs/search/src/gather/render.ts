import { RawJson, RawNumber } from '#json';
import { shortestFloat } from '#mapping';
import type { HitList, SearchHit } from '../fetch/search-hit';

export interface HitForm {
  /** Whether a total is a bare number, as `rest_total_hits_as_int` asks. */
  totalAsInteger?: boolean;
}

/** The `hits` of a response, for `stringifyJson`. */
export function renderHitList({ total, maxScore, hits }: HitList, form: HitForm): object {
  return {
    total: form.totalAsInteger ? (total?.value ?? -1) : total,
    max_score: maxScore === undefined ? null : asDecimal(shortestFloat(maxScore)),
    hits: hits.map((hit) => renderHit(hit, form)),
  };
}

function renderHit(hit: SearchHit, form: HitForm): object {
  const { _score: score, _source: source, inner_hits: inner } = hit;
  const rendered = {
    ...hit,
    _score: score === null ? null : asDecimal(score),
    _source: source && new RawJson(source),
  };
  if (!inner) return rendered;
  return {
    ...rendered,
    inner_hits: new Map([...inner].map(([name, list]) => [name, { hits: renderHitList(list, form) }])),
  };
}

/** Clients that tell integers from decimals expect a score to be a decimal. */
function asDecimal(score: number): number | RawNumber {
  return Number.isSafeInteger(score) ? new RawNumber(`${score}.0`) : score;
}
