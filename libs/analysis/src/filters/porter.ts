/** Pairs of a suffix and what replaces it. Within a step only the first suffix that fits is tried. */
type Step = [suffix: string, replacement: string][];

const DOUBLE_SUFFIXES = stepOf(
  'ational:ate tional:tion enci:ence anci:ance izer:ize bli:ble alli:al entli:ent eli:e ousli:ous ization:ize ' +
    'ation:ate ator:ate alism:al iveness:ive fulness:ful ousness:ous aliti:al iviti:ive biliti:ble logi:log',
);
const DERIVING_SUFFIXES = stepOf('icate:ic ative: alize:al iciti:ic ical:ic ful: ness:');
const LAST_SUFFIXES = stepOf(
  'al: ance: ence: er: ic: able: ible: ant: ement: ment: ent: sion:s tion:t ou: ism: ate: iti: ous: ive: ize:',
);

/**
 * Porter's algorithm with the departures of his own later code, which Lucene follows (`bli`, `logi`, short
 * words). Snowball's `porter` follows the paper instead, so it would give other terms.
 */
export function porterStem(word: string): string {
  if (word.length <= 2) return word;
  let stem = stripParticiple(stripPlural(word));
  if (stem.endsWith('y') && hasVowel(stem.slice(0, -1))) stem = `${stem.slice(0, -1)}i`;
  stem = applyStep(applyStep(stem, DOUBLE_SUFFIXES), DERIVING_SUFFIXES);
  return tidyEnding(stripLastSuffix(stem));
}

function stripPlural(word: string): string {
  if (word.endsWith('sses') || word.endsWith('ies')) return word.slice(0, -2);
  return word.endsWith('s') && !word.endsWith('ss') ? word.slice(0, -1) : word;
}

function stripParticiple(word: string): string {
  if (word.endsWith('eed')) return measure(word.slice(0, -3)) > 0 ? word.slice(0, -1) : word;
  const stem = word.replace(/(?:ed|ing)$/, '');
  if (stem === word || !hasVowel(stem)) return word;
  if (/(?:at|bl|iz)$/.test(stem)) return `${stem}e`;
  if (stem.at(-1) === stem.at(-2) && shapeOf(stem).endsWith('c'))
    return /[lsz]$/.test(stem) ? stem : stem.slice(0, -1);
  return measure(stem) === 1 && endsInShortSyllable(stem) ? `${stem}e` : stem;
}

function applyStep(word: string, step: Step): string {
  const rule = step.find(([suffix]) => word.endsWith(suffix));
  if (!rule) return word;
  const stem = word.slice(0, -rule[0].length);
  return measure(stem) > 0 ? stem + rule[1] : word;
}

function stripLastSuffix(word: string): string {
  const rule = LAST_SUFFIXES.find(([suffix]) => word.endsWith(suffix));
  if (!rule) return word;
  const stem = word.slice(0, -rule[0].length) + rule[1];
  return measure(stem) > 1 ? stem : word;
}

function tidyEnding(word: string): string {
  let stem = word;
  if (word.endsWith('e')) {
    const syllables = measure(word);
    if (syllables > 1 || (syllables === 1 && !endsInShortSyllable(word.slice(0, -1))))
      stem = word.slice(0, -1);
  }
  return stem.endsWith('ll') && measure(stem) > 1 ? stem.slice(0, -1) : stem;
}

/** Spells a word as `v` for each vowel and `c` for each consonant. A `y` after a consonant is a vowel. */
function shapeOf(word: string): string {
  let shape = '';
  let isVowel = true;
  for (let at = 0; at < word.length; at++) {
    isVowel = 'aeiou'.includes(word[at]) || (word[at] === 'y' && !isVowel);
    shape += isVowel ? 'v' : 'c';
  }
  return shape;
}

function measure(stem: string): number {
  return shapeOf(stem).split('vc').length - 1;
}

function hasVowel(stem: string): boolean {
  return shapeOf(stem).includes('v');
}

function endsInShortSyllable(stem: string): boolean {
  return shapeOf(stem).endsWith('cvc') && !/[wxy]$/.test(stem);
}

function stepOf(rules: string): Step {
  return rules.split(' ').map((rule) => rule.split(':') as Step[number]);
}
