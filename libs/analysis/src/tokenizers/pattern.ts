import type { Token } from '../analyzer';
import type { Definition } from '../definition';
import { compilePattern } from '../java-pattern';
import { createToken, streamOf, type Tokenizer } from '../parts';

/** The `group` that makes tokens of what lies between the matches. */
export const BETWEEN_MATCHES = -1;

export function patternTokenizer(definition: Definition, group: number): Tokenizer {
  const pattern = compilePattern(definition.text('pattern') ?? '\\W+', definition);
  if (group > pattern.groupCount()) throw definition.invalid(`the pattern has no group ${group}`);
  return (text) => {
    const tokens: Token[] = [];
    const add = (start: number, end: number) => {
      if (end > start) tokens.push(createToken(text.slice(start, end), tokens.length, start, end));
    };
    let consumed = 0;
    for (const match = pattern.matcher(text); match.find(); consumed = match.end()) {
      if (group === BETWEEN_MATCHES) add(consumed, match.start());
      else add(match.start(group), match.end(group));
    }
    if (group === BETWEEN_MATCHES) add(consumed, text.length);
    return streamOf(tokens);
  };
}
