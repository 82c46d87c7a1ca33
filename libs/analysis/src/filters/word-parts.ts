import type { Definition } from '../definition';
import { splitRule, unescapeRule } from '../rules';

const LOWER = 1;
const UPPER = 2;
export const ALPHA = LOWER | UPPER;
export const DIGIT = 4;
const DELIMITER = 0;
const KINDS = new Map(
  Object.entries({ LOWER, UPPER, ALPHA, DIGIT, ALPHANUM: ALPHA | DIGIT, SUBWORD_DELIM: DELIMITER }),
);

export interface WordPart {
  start: number;
  end: number;
  kind: typeof ALPHA | typeof DIGIT;
}

/** Splits a term at punctuation, at changes of case, and between letters and digits. */
export class WordSplitter {
  private readonly splitsOnCase: boolean;
  private readonly splitsOnDigits: boolean;
  private readonly dropsPossessive: boolean;
  private readonly customKinds = new Map<string, number>();

  constructor(definition: Definition) {
    this.splitsOnCase = definition.flag('split_on_case_change', true);
    this.splitsOnDigits = definition.flag('split_on_numerics', true);
    this.dropsPossessive = definition.flag('stem_english_possessive', true);
    const hasTable = definition.has('type_table') || definition.has('type_table_path');
    for (const rule of hasTable ? definition.rules('type_table') : []) {
      const [escaped, name] = splitRule(rule, definition);
      const character = unescapeRule(escaped, definition);
      if (character.length !== 1 || !KINDS.has(name)) {
        throw definition.invalid(
          `the rule [${rule}] must map one character to one of [${[...KINDS.keys()].join(', ')}]`,
        );
      }
      this.customKinds.set(character, KINDS.get(name)!);
    }
  }

  split(term: string): WordPart[] {
    const kinds = term.split('').map((unit) => this.kindOf(unit));
    const parts: WordPart[] = [];
    for (let at = 0; at < term.length;) {
      const start = at++;
      if (kinds[start] === DELIMITER) continue;
      while (at < term.length && !this.breaksBetween(kinds[at - 1], kinds[at])) at++;
      parts.push({ start, end: at, kind: kinds[start] & ALPHA ? ALPHA : DIGIT });
      const isPossessive = kinds[at - 1] & ALPHA && /^'s$/i.test(term.slice(at, at + 2)) && !kinds[at + 2];
      if (this.dropsPossessive && isPossessive) at += 2;
    }
    return parts;
  }

  private breaksBetween(before: number, after: number): boolean {
    if (after === DELIMITER) return true;
    if (before & after) return false;
    if (before & ALPHA && after & ALPHA) return this.splitsOnCase && !(before & UPPER);
    return this.splitsOnDigits;
  }

  private kindOf(unit: string): number {
    const custom = this.customKinds.get(unit);
    if (custom !== undefined) return custom;
    if (/\p{Ll}/u.test(unit)) return LOWER;
    if (/\p{Lu}/u.test(unit)) return UPPER;
    if (/[\p{L}\p{M}]/u.test(unit)) return ALPHA;
    if (/\p{Cs}/u.test(unit)) return ALPHA | DIGIT;
    return /\p{N}/u.test(unit) ? DIGIT : DELIMITER;
  }
}
