/** Marks and format characters, but for the two selectors that choose between text and emoji style. */
const MARK = String.raw`(?:(?!\u200b|\ufe0e|\ufe0f)[\p{Grapheme_Extend}\p{Mc}\p{Cf}\p{Emoji_Modifier}])`;
/** Symbols such as `★` were pictographic in the Unicode 12.1 of Lucene's tokenizer, and no longer are. */
const FORMER_PICTURES = [
  String.raw`\u2388\u2605\u2607-\u2612\u2614-\u2685\u2690-\u2705\u2708-\u2712\u2765-\u2767`,
  String.raw`\u{1f000}-\u{1f0ff}\u{1f10d}-\u{1f10f}\u{1f12f}\u{1f16c}-\u{1f16f}\u{1f1ad}\u{1f260}-\u{1f3fa}`,
  String.raw`\u{1f400}-\u{1f53d}\u{1f546}-\u{1f64f}\u{1f680}-\u{1f6ff}\u{1f774}-\u{1f77f}\u{1f7d5}-\u{1f7ff}`,
  String.raw`\u{1f8ae}-\u{1f8ff}\u{1fa00}-\u{1fbef}`,
].join('');
const PICTOGRAPHIC = String.raw`[\p{Extended_Pictographic}${FORMER_PICTURES}]`;
const PICTURE = String.raw`(?:${PICTOGRAPHIC}|(?![0-9#*]|\p{RI}|\p{Emoji_Modifier})\p{Emoji})`;
const ELEMENT = String.raw`(?:${PICTURE}${MARK}*\ufe0f?|\p{Emoji_Modifier}${MARK}*)`;
/** The joiner is a mark too, so the element before it may have taken it already. */
const JOINED = String.raw`\u200d*(?<=\u200d)${ELEMENT}`;
const TAGS = String.raw`[\u{e0020}-\u{e007e}]+\u{e007f}`;
const SEQUENCE = String.raw`(?:\u200d*(?=${PICTURE}))?${ELEMENT}(?:${TAGS}|(?:${JOINED})*)`;
const KEYCAP = String.raw`[0-9#*]${MARK}*(?:\ufe0f\u20e3${MARK}*|(?<=\u20e3)${MARK}*)`;
const FLAG = String.raw`(?:\p{RI}(?:${MARK}|\ufe0e|\ufe0f)*){2}`;

const EMOJI = new RegExp(`^(?:${SEQUENCE}|${KEYCAP}|${FLAG})`, 'u');

export const EMOJI_START = new RegExp(String.raw`${PICTOGRAPHIC}|\p{Emoji}|\u200d`, 'u');

/** The length of the UTS #51 emoji sequence with which `text` starts, or 0. */
export function emojiLength(text: string): number {
  return EMOJI.exec(text)?.[0].length ?? 0;
}
