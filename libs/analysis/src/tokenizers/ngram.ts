import type { Token } from '../analyzer';
import type { Definition } from '../definition';
import { forEachGram, type GramSizes } from '../grams';
import { createToken, streamOf, type Tokenizer } from '../parts';
import { CHARACTER_CLASSES, classMembers } from './character-runs';

export function ngramTokenizer(definition: Definition, sizes: GramSizes): Tokenizer {
  const words = new RegExp(`[${tokenCharacters(definition) || '^'}]+`, 'gu');
  return (text) => {
    const tokens: Token[] = [];
    for (const { 0: word, index } of text.matchAll(words)) {
      forEachGram(word, sizes, (start, end) => {
        tokens.push(createToken(word.slice(start, end), tokens.length, index + start, index + end));
      });
    }
    return streamOf(tokens);
  };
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
