import type { Token } from '../analyzer';
import type { Definition } from '../definition';
import { forEachGram, type GramSizes } from '../grams';
import { createToken, streamOf, type Tokenizer } from '../parts';
import { CHARACTER_CLASSES, classMembers } from './character-runs';

export function ngramTokenizer(definition: Definition, sizes: GramSizes): Tokenizer {
  const members = tokenCharacters(definition);
  const separator = new RegExp(members ? `[^${members}]` : '[]', 'gu');
  return (text) => {
    const tokens: Token[] = [];
    for (const [word, index] of wordsOf(text, separator)) {
      forEachGram(word, sizes, (start, end) => {
        tokens.push(createToken(word.slice(start, end), tokens.length, index + start, index + end));
      });
    }
    return streamOf(tokens);
  };
}

/** Looks for the separators, since a pattern for the words would overflow its stack on a very long one. */
function* wordsOf(text: string, separator: RegExp): Generator<[word: string, start: number]> {
  let start = 0;
  for (const match of text.matchAll(separator)) {
    yield [text.slice(start, match.index), start];
    start = match.index + match[0].length;
  }
  yield [text.slice(start), start];
}

function tokenCharacters(definition: Definition): string {
  const custom = definition.text('custom_token_chars');
  const members = (definition.list('token_chars') ?? []).map((entry) => {
    const name = entry.trim().toLowerCase();
    if (name === 'custom') return classMembers(custom || definition.requiredText('custom_token_chars'));
    const named = CHARACTER_CLASSES.get(name);
    if (named) return named;
    const names = [...CHARACTER_CLASSES.keys(), 'custom'].join(', ');
    throw definition.invalid(`[${entry}] in [token_chars] must be one of [${names}]`);
  });
  return members.join('');
}
