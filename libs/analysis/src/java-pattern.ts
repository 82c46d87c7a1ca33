import type { Matcher, RE2JS } from 're2js';
import { messageOf, unsupported } from '#errors';
import type { Definition } from './definition';
import { checkCharacterCount } from './limits';

/** In instructions. Matching costs this many steps a character at worst. */
const MAX_PROGRAM_SIZE = 10_000;

const POSIX_CLASSES =
  /^\\([pP])\{(Lower|Upper|ASCII|Alpha|Digit|Alnum|Punct|Graph|Print|Blank|Cntrl|XDigit|Space)\}$/;
const HORIZONTAL_SPACE = String.raw`\t\p{Zs}\x{180e}`;
const INLINE_FLAGS = new Map([
  ['CASE_INSENSITIVE', '(?i)'],
  ['MULTILINE', '(?m)'],
  ['DOTALL', '(?s)'],
  ['UNICODE_CASE', ''],
  ['UNIX_LINES', ''],
  ['LITERAL', ''],
  ['COMMENTS', ''],
]);
/** A quoted run, an escape, the opening of a class, an intersection or one character. */
const ELEMENT = /\\Q.*?(?:\\E|$)|\\[pP]\{[^}]*\}|\\u[0-9a-fA-F]{4}|\\.|\[\^?\]?|&&|./gsu;

/** Compiles a Java regular expression to one that runs in linear time, with the definition's `flags`. */
export function compilePattern(source: string, definition: Definition): RE2JS {
  const flags = (definition.text('flags') ?? '')
    .toUpperCase()
    .split('|')
    .flatMap((flag) => flag.trim() || []);
  const refused = flags.find((flag) => !INLINE_FLAGS.has(flag));
  if (refused) throw unsupported(`the pattern flag [${refused}] of ${definition.label}`);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use, for a quick start
  const { RE2JS } = require('re2js') as typeof import('re2js');
  try {
    const body = flags.includes('LITERAL')
      ? RE2JS.quote(source)
      : translate(source, flags.includes('COMMENTS'));
    const prefix = flags.map((flag) => INLINE_FLAGS.get(flag)).join('');
    const pattern = RE2JS.compile(prefix + body, /\(\?<[=!]/.test(body) ? RE2JS.LOOKBEHINDS : 0);
    if (pattern.programSize() > MAX_PROGRAM_SIZE)
      throw new Error(`it has over ${MAX_PROGRAM_SIZE} instructions`);
    return pattern;
  } catch (error) {
    throw definition.invalid(
      `cannot use the pattern [${source}]: ${messageOf(error)}. ` +
        'Patterns run in linear time, so they have no lookahead, back-references or possessive quantifiers',
    );
  }
}

function translate(source: string, hasComments: boolean): string {
  let translated = '';
  let inClass = false;
  let inComment = false;
  for (const [element] of source.matchAll(ELEMENT)) {
    if (hasComments) {
      inComment = element === '#' || (inComment && element !== '\n');
      if (inComment || /^\s$/.test(element)) continue;
    }
    if (inClass && (element === '&&' || element.startsWith('['))) {
      throw new Error('classes cannot be nested or intersected');
    }
    if (element.startsWith('[')) inClass = true;
    else if (element === ']') inClass = false;
    translated += translateElement(element, inClass);
  }
  return translated;
}

function translateElement(element: string, inClass: boolean): string {
  const asClass = (members: string) => (inClass ? members : `[${members}]`);
  const posix = POSIX_CLASSES.exec(element);
  if (posix) return asClass(`[:${posix[1] === 'P' ? '^' : ''}${posix[2].toLowerCase()}:]`);
  if (element === '\\s') return asClass('[:space:]');
  if (element === '\\S') return asClass('[:^space:]');
  if (element === '\\h') return asClass(HORIZONTAL_SPACE);
  return element.replace(/^\\u(....)$/, '\\x{$1}').replace(/^(\\[pP]\{)(?:Is|script=|sc=|gc=)/, '$1');
}

/** Reads Java's replacement syntax (`$1`, `${name}`, `\$`), and gives the replacement for a match. */
export function compileReplacement(pattern: RE2JS, definition: Definition): (match: Matcher) => string {
  const template = definition.text('replacement') ?? '';
  const reference = pattern.groupCount() < 10 ? /\$(\d)/ : /\$(\d\d?)/;
  const element = new RegExp(String.raw`${reference.source}|\$\{(\w+)\}|\\(.)|([^$\\]+)|.`, 'gs');
  const pieces = Array.from(template.matchAll(element), ([whole, number, name, escaped, plain]) => {
    if (escaped ?? plain) return escaped ?? plain;
    const group = name === undefined ? Number(number) : pattern.namedGroups()[name];
    if (group <= pattern.groupCount()) return group;
    throw definition.invalid(
      `[${whole}] in [replacement] names no group; write \\$ or \\\\ for the plain sign`,
    );
  });
  return (match) =>
    pieces.map((piece) => (typeof piece === 'string' ? piece : (match.group(piece) ?? ''))).join('');
}

/** Replaces every match, or only the first. */
export function replaceMatches(
  text: string,
  pattern: RE2JS,
  replacementOf: (match: Matcher) => string,
  all: boolean,
): string {
  let replaced = '';
  let consumed = 0;
  for (const match = pattern.matcher(text); match.find();) {
    replaced += text.slice(consumed, match.start()) + replacementOf(match);
    checkCharacterCount(replaced.length);
    consumed = match.end();
    if (!all) break;
  }
  return replaced + text.slice(consumed);
}
