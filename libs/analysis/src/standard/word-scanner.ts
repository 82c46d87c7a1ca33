import { emojiLength } from './emoji';
import { CLASS_MASK, EXTENDS, MAY_START_EMOJI, traitsOf, WordClass } from './word-classes';

/** A token may end in any state from `Letter` on. */
enum State {
  Stop,
  Start,
  LeadingConnector,
  LetterThenMid,
  DigitThenMid,
  HebrewThenQuote,
  Letter,
  Hebrew,
  QuotedHebrew,
  Digit,
  Katakana,
  Connector,
  SoutheastAsian,
  Ideograph,
}

type Moves = Partial<Record<keyof typeof WordClass, State>>;

const IN_WORD: Moves = {
  Letter: State.Letter,
  Hangul: State.Letter,
  Hebrew: State.Hebrew,
  Digit: State.Digit,
  Connector: State.Connector,
};
const AFTER_CONNECTOR: Moves = { ...IN_WORD, Katakana: State.Katakana };
const BEFORE_WORD: Moves = { ...AFTER_CONNECTOR, Connector: State.LeadingConnector };
const AFTER_LETTER: Moves = { ...IN_WORD, MidLetter: State.LetterThenMid, MidBoth: State.LetterThenMid };

/** The word boundary rules WB5 to WB13b of UAX #29, as an automaton. */
const MOVES: Record<keyof typeof State, Moves> = {
  Stop: {},
  Start: {
    ...BEFORE_WORD,
    SoutheastAsian: State.SoutheastAsian,
    Han: State.Ideograph,
    Hiragana: State.Ideograph,
  },
  LeadingConnector: BEFORE_WORD,
  LetterThenMid: { Letter: State.Letter, Hangul: State.Letter, Hebrew: State.Letter },
  DigitThenMid: { Digit: State.Digit },
  HebrewThenQuote: { Hebrew: State.QuotedHebrew },
  Letter: { ...AFTER_LETTER, SingleQuote: State.LetterThenMid },
  Hebrew: { ...AFTER_LETTER, SingleQuote: State.QuotedHebrew, DoubleQuote: State.HebrewThenQuote },
  QuotedHebrew: IN_WORD,
  Digit: {
    ...IN_WORD,
    MidNumber: State.DigitThenMid,
    MidBoth: State.DigitThenMid,
    SingleQuote: State.DigitThenMid,
  },
  Katakana: { Katakana: State.Katakana, Connector: State.Connector },
  Connector: AFTER_CONNECTOR,
  SoutheastAsian: { SoutheastAsian: State.SoutheastAsian },
  Ideograph: {},
};

const CLASS_COUNT = CLASS_MASK + 1;
const TRANSITIONS = Uint8Array.from({ length: (State.Ideograph + 1) * CLASS_COUNT }, (_, cell) => {
  const moves = MOVES[State[Math.floor(cell / CLASS_COUNT)] as keyof typeof State];
  return moves[WordClass[cell % CLASS_COUNT] as keyof Moves] ?? State.Stop;
});

const LETTERS =
  (1 << WordClass.Letter) | (1 << WordClass.Hangul) | (1 << WordClass.Hebrew) | (1 << WordClass.Katakana);
const TYPE_OF_ONE_CLASS = new Map([
  [1 << WordClass.Hangul, '<HANGUL>'],
  [1 << WordClass.Katakana, '<KATAKANA>'],
  [1 << WordClass.Han, '<IDEOGRAPHIC>'],
  [1 << WordClass.Hiragana, '<HIRAGANA>'],
  [1 << WordClass.SoutheastAsian, '<SOUTHEAST_ASIAN>'],
]);

/** Walks the tokens of a text as Lucene's standard tokenizer finds them: always the longest that fits. */
export class WordScanner {
  start = 0;
  end = 0;
  /** One bit for each `WordClass` in the token, and none for an emoji. */
  private classes = 0;
  /** Where the run of leading connectors that was scanned last ends. Each of them starts a try, which resumes here. */
  private connectorsEnd = 0;

  /** A word of more than `maxLength` UTF-16 units is cut into several tokens. */
  constructor(
    private readonly text: string,
    private readonly maxLength: number,
  ) {}

  get type(): string {
    if (this.classes === 0) return '<EMOJI>';
    return TYPE_OF_ONE_CLASS.get(this.classes) ?? (this.classes & LETTERS ? '<ALPHANUM>' : '<NUM>');
  }

  /** Moves to the next token, and tells whether there is one. */
  next(): boolean {
    while (this.end < this.text.length) {
      this.start = this.end;
      const limit = Math.min(this.text.length, this.start + this.maxLength);
      const codePoint = this.text.codePointAt(this.start)!;
      this.matchWord(limit);
      if (traitsOf(codePoint) & MAY_START_EMOJI) this.matchEmoji(limit);
      if (this.end > this.start) return true;
      this.end += codePoint > 0xffff ? 2 : 1;
    }
    return false;
  }

  private matchWord(limit: number): void {
    let state: State = State.Start;
    let classes = 0;
    for (let at = this.start; at < limit;) {
      const codePoint = this.text.codePointAt(at)!;
      at += codePoint > 0xffff ? 2 : 1;
      if (at > limit) return;
      const traits = traitsOf(codePoint);
      if (state === State.Start || !(traits & EXTENDS)) {
        state = TRANSITIONS[state * CLASS_COUNT + (traits & CLASS_MASK)];
        if (state === State.Stop) return;
        classes |= 1 << (traits & CLASS_MASK);
      }
      if (state >= State.Letter) {
        this.end = at;
        this.classes = classes;
      } else if (state === State.LeadingConnector) {
        at = this.connectorsEnd = Math.max(at, this.connectorsEnd);
      }
    }
  }

  private matchEmoji(limit: number): void {
    const end = this.start + emojiLength(this.text.slice(this.start, limit));
    if (end < this.end) return;
    this.end = end;
    this.classes = 0;
  }
}
