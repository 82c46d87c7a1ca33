import { type AnnalError, illegalArgument } from '#errors';
import { ISO_WEEKS, type WeekRules } from '../calendar';
import type { Instant } from '../instant';
import type { TimeZone } from '../time-zone';
import { instantOf, type ParsedParts, partsOf } from './date-parts';
import { type Element, literal, optional, sequence } from './elements';
import type { Layout, ParseOptions } from './layout';
import type { DateLocale } from './locale';
import { PATTERN_LETTERS } from './pattern-letters';

/** Quoted text, a run of one letter, or any other character. */
const PATTERN_TOKEN = /'(?:[^']|'')*'|([A-Za-z])\1*|[^]/g;

/** A layout made of elements. Named formats read more spellings than the one that they write. */
export class PatternLayout implements Layout {
  constructor(
    private readonly reader: Element,
    private readonly writer: Element = reader,
    private readonly weeks: WeekRules = ISO_WEEKS,
  ) {}

  /** Compiles a Java pattern. Throws `illegal_argument_exception`. */
  static of(pattern: string, locale: DateLocale): PatternLayout {
    const element = compile(pattern, locale);
    return new PatternLayout(element, element, /[Ywec]/.test(pattern) ? locale.weeks : ISO_WEEKS);
  }

  parse(text: string, options: ParseOptions): Instant | undefined {
    const parts: ParsedParts = {};
    return this.reader.read(text, 0, parts) === text.length
      ? instantOf(parts, options, this.weeks)
      : undefined;
  }

  print(instant: Instant, zone: TimeZone): string {
    return this.writer.write(partsOf(instant, zone, this.weeks));
  }
}

function compile(pattern: string, locale: DateLocale): Element {
  /** The elements so far of the whole pattern, and of each optional section that is open. */
  const sections: Element[][] = [[]];
  const add = (element: Element): number => sections[sections.length - 1].push(element);
  const close = (): number => add(optional(...(sections.pop() ?? [])));
  for (const [token, letter] of pattern.matchAll(PATTERN_TOKEN)) {
    if (letter) {
      const element = PATTERN_LETTERS[letter]?.(token.length, locale);
      if (!element)
        throw invalid(pattern, `[${token}] is not a supported field; put plain text in single quotes`);
      add(element);
    } else if (token === '[') sections.push([]);
    else if (token === ']' && sections.length > 1) close();
    else if ("]'{}#".includes(token)) throw invalid(pattern, `[${token}] is reserved, or has no partner`);
    else add(literal(unquote(token)));
  }
  while (sections.length > 1) close();
  return sequence(...sections[0]);
}

function unquote(token: string): string {
  return token.startsWith("'") ? token.slice(1, -1).replaceAll("''", "'") || "'" : token;
}

function invalid(pattern: string, problem: string): AnnalError {
  return illegalArgument(`Invalid format: [${pattern}]: ${problem}`);
}
