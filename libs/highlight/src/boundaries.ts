import { countUpTo } from '#segments';

const SPACE = String.raw`[\t\r\f\n\u2028\p{Zs}]`;
const CLOSING = String.raw`\p{Pe}\p{Pf}"'`;
const PERIOD = String.raw`.\uff0e`;
const TERMINATOR = String.raw`!?\u3002\uff01\uff1f`;
const OPENING = String.raw`[^\p{L}\p{N}\p{M}\p{Z}\s\p{Pe}\p{Pf},${PERIOD}${TERMINATOR}]`;
/** Repeats are bounded so that a long run of punctuation costs linear time. */
const AFTER_PERIOD = `[${PERIOD}][${CLOSING}]{0,8}`;
const SENTENCE_END = anyOf(
  String.raw`[${TERMINATOR}][${TERMINATOR}${PERIOD}${CLOSING}]*${SPACE}*\u2029?`,
  String.raw`${AFTER_PERIOD}${SPACE}+(?=(?!\p{Ll})\p{L})`,
  String.raw`${AFTER_PERIOD}${SPACE}{2,}(?=\p{L})`,
  String.raw`${AFTER_PERIOD}(?:${SPACE}+|(?!["']))(?=${OPENING}{1,8}\p{L})`,
  String.raw`[\u0964\u0965]${SPACE}*`,
  String.raw`\u2029`,
);

const KANJI = String.raw`\u3005\u4e00-\u9fa5\uf900-\ufa2d`;
const KATAKANA = String.raw`\u30a1-\u30fe\u3099-\u309c`;
const HIRAGANA = String.raw`\u3041-\u3094\u3099-\u309e\u30fb\u30fc`;
const LETTERS = String.raw`(?:(?![${KANJI}${KATAKANA}${HIRAGANA}])[\p{L}\p{M}\p{Cf}])+`;
const WORD = String.raw`${LETTERS}(?:[\p{Pd}\p{Pc}\u2027"'.]${LETTERS})*[\u0964\u0965]?`;
const NUMBER = String.raw`\p{N}+(?:["',\u066b.]\p{N}+)*`;
const WORD_END = anyOf(
  String.raw`(?:[\p{Sc}#.](?=\p{N}))?(?:${WORD}|${NUMBER})+(?:(?<=\p{N})[%&\u00a2\u066a\u2030\u2031])?`,
  String.raw`[\p{Zs}\t]+\r?[\n\f\u2028\u2029]?|\r\n`,
  `[${KATAKANA}]+|[${HIRAGANA}]+|[${KANJI}]+`,
  String.raw`[^]\p{M}*`,
);

/** Where sentences or words end, by the rules of Java's `BreakIterator`, which are not those of `Intl.Segmenter`. */
export class Boundaries {
  private readonly offsets = [0];
  private readonly ends: Iterator<RegExpExecArray, undefined>;

  constructor(
    private readonly text: string,
    unit: 'sentence' | 'word',
  ) {
    this.ends = text.matchAll(unit === 'word' ? WORD_END : SENTENCE_END);
  }

  /** The last boundary before `offset`, or 0. */
  preceding(offset: number): number {
    return this.offsets[Math.max(0, this.placeAfter(offset - 1) - 1)];
  }

  /** The first boundary after `offset`, or the end of the text. */
  following(offset: number): number {
    return this.offsets[this.placeAfter(offset)] ?? this.text.length;
  }

  private placeAfter(offset: number): number {
    while (this.offsets.at(-1)! <= Math.min(offset, this.text.length - 1)) {
      const match = this.ends.next().value;
      this.offsets.push(match ? match.index + match[0].length : this.text.length);
    }
    return countUpTo(this.offsets, offset);
  }
}

function anyOf(...sources: string[]): RegExp {
  return new RegExp(sources.join('|'), 'gu');
}
