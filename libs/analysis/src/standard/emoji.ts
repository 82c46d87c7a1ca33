/** Marks and format characters, but for the two selectors that choose between text and emoji style. */
const MARK = String.raw`(?:(?![\u200b\ufe0e\ufe0f])[\p{Grapheme_Extend}\p{Mc}\p{Cf}\p{Emoji_Modifier}])`;
const PICTURE = String.raw`(?:\p{Extended_Pictographic}|(?![0-9#*]|\p{RI}|\p{Emoji_Modifier})\p{Emoji})`;
const ELEMENT = String.raw`(?:${PICTURE}${MARK}*\ufe0f?|\p{Emoji_Modifier}${MARK}*)`;
/** The joiner is a mark too, so the element before it may have taken it already. */
const JOINED = String.raw`\u200d*(?<=\u200d)${ELEMENT}`;
const TAGS = String.raw`[\u{e0020}-\u{e007e}]+\u{e007f}`;
const SEQUENCE = String.raw`(?:\u200d*(?=${PICTURE}))?${ELEMENT}(?:${TAGS}|(?:${JOINED})*)`;
const KEYCAP = String.raw`[0-9#*]${MARK}*(?:\ufe0f\u20e3${MARK}*|(?<=\u20e3)${MARK}*)`;
const FLAG = String.raw`(?:\p{RI}(?:${MARK}|\ufe0e|\ufe0f)*){2}`;

const EMOJI = new RegExp(`^(?:${SEQUENCE}|${KEYCAP}|${FLAG})`, 'u');

/** The length of the UTS #51 emoji sequence with which `text` starts, or 0. */
export function emojiLength(text: string): number {
  return EMOJI.exec(text)?.[0].length ?? 0;
}
