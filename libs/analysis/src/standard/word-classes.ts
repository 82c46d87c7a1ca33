import { EMOJI_START } from './emoji';

/** The Word_Break values of UAX #29, and the scripts that Lucene's standard tokenizer tells apart. */
export enum WordClass {
  Other = 1,
  Letter,
  Hangul,
  Hebrew,
  Digit,
  Katakana,
  Connector,
  MidLetter,
  MidNumber,
  MidBoth,
  SingleQuote,
  DoubleQuote,
  Han,
  Hiragana,
  SoutheastAsian,
}

export const CLASS_MASK = 0x0f;
/** A mark or format character, which belongs to whatever stands before it. */
export const EXTENDS = 0x10;
export const MAY_START_EMOJI = 0x20;

const EXTENDING = /(?!\u200b)[\p{Grapheme_Extend}\p{Mc}\p{Cf}\p{Emoji_Modifier}]/u;
const SOUTHEAST_ASIAN_SCRIPT =
  /[\p{sc=Thai}\p{sc=Lao}\p{sc=Myanmar}\p{sc=Khmer}\p{sc=Tai_Le}\p{sc=New_Tai_Lue}\p{sc=Tai_Tham}\p{sc=Tai_Viet}\p{sc=Ahom}]/u;
const SOUTHEAST_ASIAN_LETTER =
  /(?!\u1a7f)[\p{L}\p{M}\u109e\u109f\u19da\u19de\u19df\u1aa0-\u1aad\uaa77-\uaa79\uaade\uaadf\u{1173a}\u{1173b}\u{1173f}]/u;

/** JavaScript has no Word_Break property, so these derive it as UAX #29 defines it. The first match wins. */
const DEFINITIONS: [WordClass, RegExp][] = [
  [WordClass.SingleQuote, /'/],
  [WordClass.DoubleQuote, /"/],
  [WordClass.MidBoth, /[.\u2018\u2019\u2024\ufe52\uff07\uff0e]/],
  [WordClass.MidLetter, /[:\u00b7\u0387\u05f4\u2027\ufe13\ufe55\uff1a]/],
  [WordClass.MidNumber, /[,;\u037e\u0589\u060c\u060d\u066c\u07f8\u2044\ufe10\ufe14\ufe50\ufe54\uff0c\uff1b]/],
  [WordClass.Connector, /[\p{Pc}\u202f]/u],
  [WordClass.Digit, /[\p{Nd}\u066b]/u],
  [WordClass.Katakana, /[\p{sc=Katakana}\u3031-\u3035\u309b\u309c\u30a0\u30fc\uff70]/u],
  [WordClass.Hebrew, /(?=\p{Lo})\p{sc=Hebrew}/u],
  [WordClass.Hangul, /(?=\p{L})\p{sc=Hangul}/u],
  [WordClass.Hiragana, /\p{sc=Hiragana}/u],
  [WordClass.Letter, /(?!\p{Ideographic})\p{Alphabetic}/u],
  [WordClass.Letter, /[\u02c2-\u02c5\u02d2-\u02d7\u02de\u02df\u02ed\u02ef-\u02ff\u055b\u055c\u055e\u05f3]/],
  [WordClass.Letter, /[\ua720\ua721\ua789\ua78a\uab5b]/],
  [WordClass.Han, /\p{sc=Han}/u],
];

/** Filled as code points are met, which keeps the start quick. */
const known = new Uint8Array(0x110000);

/** A code point's `WordClass` under `CLASS_MASK`, with the flags `EXTENDS` and `MAY_START_EMOJI`. */
export function traitsOf(codePoint: number): number {
  return (known[codePoint] ||= deriveTraits(String.fromCodePoint(codePoint)));
}

function deriveTraits(character: string): number {
  const flags =
    (EXTENDING.test(character) ? EXTENDS : 0) | (EMOJI_START.test(character) ? MAY_START_EMOJI : 0);
  if (SOUTHEAST_ASIAN_SCRIPT.test(character) && SOUTHEAST_ASIAN_LETTER.test(character)) {
    return WordClass.SoutheastAsian | flags;
  }
  const definition = flags & EXTENDS ? undefined : DEFINITIONS.find(([, pattern]) => pattern.test(character));
  return (definition?.[0] ?? WordClass.Other) | flags;
}
