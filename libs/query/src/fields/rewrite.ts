import type { DslObject } from '../dsl/dsl-object';
import type { Expansion } from '../terms/expanding-query';

/** How the terms of a pattern are scored: all alike, or each on its own. */
export type Rewrite = 'constant' | Expansion;

const CONSTANT = ['constant_score', 'constant_score_boolean', 'constant_score_blended'];
const TOP_TERMS = /^top_terms_(boost_|blended_freqs_)?([1-9]\d{0,8})$/;

export function readRewrite(options: DslObject, key: string): Rewrite | undefined {
  const name = options.string(key);
  if (name === undefined) return undefined;
  if (CONSTANT.includes(name)) return 'constant';
  if (name === 'scoring_boolean') return { scoring: 'own' };
  const [, variant, size] = TOP_TERMS.exec(name) ?? [];
  if (size)
    return { scoring: !variant ? 'own' : variant === 'boost_' ? 'rank' : 'blended', size: Number(size) };
  throw options.error(
    `needs [${key}] to be constant_score, constant_score_boolean, scoring_boolean, top_terms_N, ` +
      `top_terms_boost_N or top_terms_blended_freqs_N, not [${name}]`,
    'illegal_argument_exception',
  );
}
