import { unsupported } from '#errors';
import type { Token } from '../analyzer';
import type { Definition } from '../definition';
import { lowerCase } from '../letter-case';
import { createToken, incrementAt, repositioned, streamOf, type TokenFilter } from '../parts';

const STOP_WORD_LISTS = new Map([
  ['_none_', ''],
  [
    '_english_',
    'a an and are as at be but by for if in into is it no not of on or such that the their then there these ' +
      'they this to was will with',
  ],
]);

/** A filter that leaves a gap for each token that it does not keep. */
function keeping(keeps: (token: Token, index: number, tokens: Token[]) => boolean): TokenFilter {
  return { apply: ({ tokens, positions }) => ({ tokens: tokens.filter(keeps), positions }) };
}

export function wordTest(words: string[], ignoreCase: boolean): (term: string) => boolean {
  const set = new Set(ignoreCase ? words.map(lowerCase) : words);
  return (term) => set.has(ignoreCase ? lowerCase(term) : term);
}

/** The definition's `stopwords`, with the names of built-in lists resolved. */
export function stopWords(definition: Definition, fallback: '_english_' | '_none_'): string[] {
  return (definition.list('stopwords') ?? [fallback]).flatMap((word) => {
    if (!/^_[a-z]+_$/.test(word)) return word;
    const list = STOP_WORD_LISTS.get(word);
    if (list === undefined)
      throw unsupported(`the stop word list [${word}]`, 'list the words in [stopwords]');
    return list ? list.split(' ') : [];
  });
}

export function dropping(words: string[]): TokenFilter {
  const isStopWord = wordTest(words, false);
  return keeping(({ term }) => !isStopWord(term));
}

export function stop(definition: Definition): TokenFilter {
  const isStopWord = wordTest(stopWords(definition, '_english_'), definition.flag('ignore_case', false));
  const removesTrailing = definition.flag('remove_trailing', true);
  return {
    apply({ tokens, positions }, textLength) {
      // A last word with nothing after it may be the start of a longer one that is still being typed.
      const unfinished = !removesTrailing && tokens.at(-1)?.end === textLength ? tokens.at(-1) : undefined;
      if (unfinished && isStopWord(unfinished.term)) unfinished.keyword = true;
      return { tokens: tokens.filter((token) => token === unfinished || !isStopWord(token.term)), positions };
    },
  };
}

export function keepWords(definition: Definition): TokenFilter {
  const isKept = wordTest(definition.requiredList('keep_words'), definition.flag('keep_words_case', false));
  return keeping(({ term }) => isKept(term));
}

export function keepTypes(definition: Definition): TokenFilter {
  const types = new Set(definition.requiredList('types'));
  const includes = definition.choice('mode', ['include', 'exclude']) === 'include';
  return keeping(({ type }) => types.has(type) === includes);
}

export function length(definition: Definition): TokenFilter {
  const min = definition.integer('min', 0, 0);
  const max = definition.integer('max', Infinity, min);
  return keeping(({ term }) => term.length >= min && term.length <= max);
}

export function limit(definition: Definition): TokenFilter {
  const count = definition.integer('max_token_count', 1, 1);
  const consumesAll = definition.flag('consume_all_tokens', false);
  return {
    apply(stream) {
      const tokens = stream.tokens.slice(0, count);
      return consumesAll || tokens.length < count ? repositioned(stream, tokens) : streamOf(tokens);
    },
  };
}

/** Drops repeated terms and, unlike the other filters, leaves no gap for them. */
export function unique(onlyOnSamePosition: boolean): TokenFilter {
  return {
    apply(stream) {
      const seen = new Set<string>();
      const tokens: Token[] = [];
      let position = -1;
      stream.tokens.forEach((token, index) => {
        const increment = incrementAt(stream.tokens, index);
        if (onlyOnSamePosition && increment > 0) seen.clear();
        if (seen.has(token.term)) return;
        seen.add(token.term);
        position += increment;
        tokens.push({ ...token, position });
      });
      return repositioned(stream, tokens);
    },
  };
}

/** Joins the distinct terms, sorted, into one token. */
export function fingerprint(definition: Definition): TokenFilter {
  const separator = definition.character('separator', ' ');
  const maxSize = definition.integer('max_output_size', 255, 0);
  return {
    inSynonymRules: 'refuse',
    apply({ tokens }, textLength) {
      const term = [...new Set(tokens.map((token) => token.term))].sort().join(separator);
      const isKept = tokens.length > 0 && term.length <= maxSize;
      return streamOf(isKept ? [createToken(term, 0, 0, textLength, 'fingerprint')] : []);
    },
  };
}
