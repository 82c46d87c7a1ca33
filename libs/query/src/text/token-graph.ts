import type { Token } from '#analysis';
import { MAX_SYNONYM_PATHS, tooManyClauses } from '../limits';
import type { PhraseSlot } from '../sought-text';

/** A token, as far as queries care. */
export type Edge = Pick<Token, 'term' | 'position' | 'positionLength'>;

/** A stretch of text that no token reaches out of. Each reading is one way through it. */
export type Stretch = { slot: PhraseSlot } | { readings: PhraseSlot[][] };

/** Whether some token spans several positions, as a one-word synonym of several words does. */
export function isGraph(tokens: Edge[]): boolean {
  return tokens.some((token) => token.positionLength > 1);
}

/** Groups tokens by position. */
export function slotsOf(tokens: Edge[]): PhraseSlot[] {
  const slots: PhraseSlot[] = [];
  for (const { term, position } of tokens) {
    const last = slots.at(-1);
    if (last?.position === position) last.terms.push(term);
    else slots.push({ position, terms: [term] });
  }
  return slots;
}

/** Cuts a graph wherever all its paths meet. */
export function stretchesOf(tokens: Edge[]): Stretch[] {
  const groups: Edge[][] = [];
  let reach = -1;
  for (const token of tokens) {
    if (token.position >= reach) groups.push([]);
    groups[groups.length - 1].push(token);
    reach = Math.max(reach, token.position + token.positionLength);
  }
  return groups.map((group) => {
    const [slot, ...others] = slotsOf(group);
    return others.length === 0 ? { slot } : { readings: readingsOf(group) };
  });
}

/** Every path through a graph, as a phrase. Gaps that stop words left are kept. */
export function readingsOf(tokens: Edge[]): PhraseSlot[][] {
  const readings: PhraseSlot[][] = [];
  const open = [{ node: tokens[0].position, position: 0, slots: [] as PhraseSlot[] }];
  for (let path = open.pop(); path; path = open.pop()) {
    const { node, slots } = path;
    const next = tokens.find((token) => token.position >= node)?.position;
    if (next === undefined) readings.push(slots);
    for (const edge of tokens.filter((token) => token.position === next).reverse()) {
      const position = path.position + edge.position - node;
      const slot = { position, terms: [edge.term] };
      open.push({
        node: edge.position + edge.positionLength,
        position: position + 1,
        slots: [...slots, slot],
      });
    }
    if (readings.length + open.length > MAX_SYNONYM_PATHS) throw tooManyClauses('the text with its synonyms');
  }
  return readings;
}
