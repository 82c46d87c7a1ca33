import type { Token } from '../analyzer';
import type { ChainParts } from '../chain';
import type { Definition } from '../definition';
import { createToken, incrementAt, repositioned, type TokenFilter } from '../parts';
import { SynonymRules, type SynonymMatch } from './synonym-rules';

const SYNONYM = 'SYNONYM';

/** Lays the words of each synonym over the words of the text, one to a position. */
export function synonym(definition: Definition, before: ChainParts): TokenFilter {
  return synonymFilter(definition, before, stackSynonyms);
}

/** Gives each synonym a path of its own, so that phrases of several words match exactly. */
export function synonymGraph(definition: Definition, before: ChainParts): TokenFilter {
  return synonymFilter(definition, before, branchSynonyms);
}

function synonymFilter(
  definition: Definition,
  before: ChainParts,
  insert: typeof stackSynonyms,
): TokenFilter {
  const rules = new SynonymRules(definition, before);
  // It lets OpenSearch read a file again, and rules that stand in the settings are always current.
  definition.flag('updateable', false);
  return { inSynonymRules: 'skip', apply: (stream) => repositioned(stream, insert(stream.tokens, rules)) };
}

function stackSynonyms(inputs: Token[], rules: SynonymRules): Token[] {
  const stacks: Token[][] = inputs.map(() => []);
  const replaced = new Set<Token>();
  for (let at = 0; at < inputs.length;) {
    const match = rules.matchAt(inputs, at);
    if (match && !match.keepsOriginal) match.inputs.forEach((token) => replaced.add(token));
    for (const words of match?.outputs ?? []) {
      words.forEach((word, index) => {
        const { start, end } = inputs[Math.min(at + index, inputs.length - 1)];
        const token = createToken(word, 0, start, end, SYNONYM);
        (stacks[at + index] ??= []).push(words.length === 1 ? stretch(token, match!) : token);
      });
    }
    at += match?.inputs.length ?? 1;
  }
  let position = -1;
  return stacks.flatMap((stack, at) => {
    const isKept = at < inputs.length && !replaced.has(inputs[at]);
    position += isKept ? incrementAt(inputs, at) : Math.min(stack.length, 1);
    return (isKept ? [inputs[at], ...stack] : stack).map((token) => ({ ...token, position }));
  });
}

/** A synonym of one word covers all the words that it stands for. */
function stretch(token: Token, { inputs, keepsOriginal }: SynonymMatch): Token {
  return { ...token, end: inputs.at(-1)!.end, positionLength: keepsOriginal ? inputs.length : 1 };
}

function branchSynonyms(inputs: Token[], rules: SynonymRules): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < inputs.length;) {
    const match = rules.matchAt(inputs, at);
    const last = tokens.at(-1);
    if (match) {
      for (const token of branches(match, last ? last.position + last.positionLength : 0)) tokens.push(token);
    } else {
      const position = last ? last.position + (incrementAt(inputs, at) && last.positionLength - 1) : -1;
      tokens.push({ ...inputs[at], position: Math.max(0, position + incrementAt(inputs, at)) });
    }
    at += match?.inputs.length ?? 1;
  }
  return tokens;
}

/** Paths that leave `firstNode` and meet again, each with inner nodes of its own, in order of position. */
function branches({ inputs, outputs, keepsOriginal }: SynonymMatch, firstNode: number): Token[] {
  const [start, end] = [inputs[0].start, inputs.at(-1)!.end];
  const paths = outputs.map((words) => words.map((word) => createToken(word, 0, start, end, SYNONYM)));
  if (keepsOriginal) paths.push(inputs);
  const lastNode = paths.reduce((node, path) => node + path.length - 1, firstNode + 1);
  let freeNode = firstNode + 1;
  const edges = paths.flatMap((path) => {
    let node = firstNode;
    return path.map((token, index) => {
      const position = node;
      node = index === path.length - 1 ? lastNode : freeNode++;
      return { ...token, position, positionLength: node - position };
    });
  });
  return edges.sort((a, b) => a.position - b.position);
}
