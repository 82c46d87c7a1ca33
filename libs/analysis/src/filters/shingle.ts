import type { Token } from '../analyzer';
import type { Definition } from '../definition';
import { checkTokenCount } from '../limits';
import {
  createToken,
  incrementAt,
  repositioned,
  trailingGap,
  type TokenFilter,
  type TokenStream,
} from '../parts';

const FILLER = 'filler';

export function shingle(definition: Definition, maxShingleDiff: number): TokenFilter {
  const min = definition.integer('min_shingle_size', 2, 2);
  const max = definition.integer('max_shingle_size', 2, 2);
  const unigrams = definition.flag('output_unigrams', true);
  const unigramsIfNoShingles = definition.flag('output_unigrams_if_no_shingles', false);
  const separator = definition.text('token_separator') ?? ' ';
  const filler = definition.text('filler_token') ?? '_';
  if (min > max) throw definition.invalid('[min_shingle_size] must not be greater than [max_shingle_size]');
  if (max - min + Number(unigrams) > maxShingleDiff) {
    throw definition.invalid(
      `the shingle sizes may differ by ${maxShingleDiff}; raise [index.max_shingle_diff]`,
    );
  }

  function shinglesAt(words: Token[], first: number, withUnigram: boolean): Token[] {
    const shingles =
      withUnigram && words[first].type !== FILLER ? [{ ...words[first], positionLength: 1 }] : [];
    for (let size = min; size <= max && first + size <= words.length; size++) {
      const members = words.slice(first, first + size);
      if (members.every(({ type }) => type === FILLER)) continue;
      const term = members.map((member) => member.term).join(separator);
      const positionLength = withUnigram ? size : size - min + 1;
      shingles.push({ ...members[0], term, end: members[size - 1].end, type: 'shingle', positionLength });
    }
    return shingles;
  }

  return {
    inSynonymRules: 'refuse',
    apply(stream, textLength) {
      const words = fillGaps(stream, textLength, filler, max - 1);
      const withUnigrams = unigrams || (unigramsIfNoShingles && words.length < min);
      checkTokenCount(words.length * (max - min + (withUnigrams ? 2 : 1)));
      const groups = words
        .map((_, first) => shinglesAt(words, first, withUnigrams))
        .filter((group) => group.length > 0);
      return repositioned(
        stream,
        groups.flatMap((group, position) => group.map((token) => ({ ...token, position }))),
      );
    },
  };
}

function fillGaps(stream: TokenStream, textLength: number, filler: string, maxFillers: number): Token[] {
  const fillers = (gap: number, offset: number) =>
    Array.from({ length: Math.min(gap, maxFillers) }, () => createToken(filler, 0, offset, offset, FILLER));
  return stream.tokens
    .flatMap((token, index) => [...fillers(incrementAt(stream.tokens, index) - 1, token.start), token])
    .concat(fillers(trailingGap(stream), textLength));
}
