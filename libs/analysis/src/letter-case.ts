/** JavaScript lowers these two by their context or into two letters, where Java maps each letter alone. */
const LOWERED_DIFFERENTLY = /[İΣ]/g;

/** Lowers each code point alone, as Java's `Character.toLowerCase` does, so the length never changes. */
export function lowerCase(text: string): string {
  return text.replace(LOWERED_DIFFERENTLY, (letter) => (letter === 'İ' ? 'i' : 'σ')).toLowerCase();
}

/** Raises each code point alone, as Java's `Character.toUpperCase` does: `ß` stays. */
export function upperCase(text: string): string {
  const raised = text.toUpperCase();
  return raised.length === text.length ? raised : Array.from(text, raiseLetter).join('');
}

function raiseLetter(letter: string): string {
  const raised = letter.toUpperCase();
  if (raised.length === letter.length) return raised;
  // A Greek letter with an iota below has a one-letter capital, which keeps the iota as a mark.
  const [base, ...marks] = letter.normalize('NFD');
  const composed = (base.toUpperCase() + marks.join('')).normalize('NFC');
  return marks.includes('\u0345') && composed.length === 1 ? composed : letter;
}
