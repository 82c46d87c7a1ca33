import { illegalArgument, isAnnalError } from '#errors';
import type { Settings } from '#events';
import { INDEX_SETTINGS } from '#settings';
import { DEFAULT_MAX_PATTERN_STATES, MAX_PATTERN_STEPS } from '../limits';
import { creatingQuery, creationError } from '../query-error';
import { prefixBounds, type TermPattern } from '../terms/term-pattern';
import { Automaton } from './automaton';
import { Expressions, tooComplex, type Expression } from './expressions';
import { DEFAULT_REGEXP_OPERATORS, RegexpSyntax, type RegexpOptions } from './regexp-syntax';

/** A wildcard pattern in pieces: `*`, `?`, an escaped letter, or a run of plain letters. */
const WILDCARD_PIECES = /\*+|\?|\\[^]?|[^*?\\]+/gu;

type CompiledPattern = TermPattern & Required<Pick<TermPattern, 'test'>>;

/** Turns the patterns of one request into automata, within one budget. Each throws `query_shard_exception`. */
export class PatternCompiler {
  private readonly compiled = new Map<string, CompiledPattern>();
  private steps = 0;

  regexp(text: string, options: RegexpOptions, maxStates = DEFAULT_MAX_PATTERN_STATES): CompiledPattern {
    const key = JSON.stringify([text, options, maxStates]);
    return this.compile(key, `/${text}/`, maxStates, (build) =>
      new RegexpSyntax(text, options, build).parse(),
    );
  }

  /** `*` is any text and `?` any letter. `normalize` is applied to the rest. */
  wildcard(text: string, normalize: (letters: string) => string, caseless = false): CompiledPattern {
    const pieces = (text.match(WILDCARD_PIECES) ?? []).map((piece) => {
      if (piece[0] === '*' || piece === '?') return piece[0];
      return { letters: piece[0] === '\\' ? piece.slice(1) || piece : normalize(piece) };
    });
    const description = pieces.map((piece) => (typeof piece === 'string' ? piece : piece.letters)).join('');
    return this.compile(
      JSON.stringify([pieces, caseless]),
      description,
      DEFAULT_MAX_PATTERN_STATES,
      (build) =>
        build.sequence(
          pieces.map((piece) => {
            if (typeof piece !== 'string') return build.literal(piece.letters, caseless);
            return piece === '*' ? build.anything : build.anyLetter;
          }),
        ),
    );
  }

  private compile(
    key: string,
    description: string,
    maxStates: number,
    parse: (build: Expressions) => Expression,
  ): CompiledPattern {
    const known = this.compiled.get(key);
    if (known) return known;
    const automaton = creatingQuery(() => {
      const build = new Expressions((steps) => this.spend(steps));
      return new Automaton(build, parse(build), maxStates);
    });
    const pattern = {
      description,
      ...prefixBounds(automaton.commonPrefix()),
      test: (term: string) => automaton.accepts(term),
    };
    this.compiled.set(key, pattern);
    return pattern;
  }

  private spend(steps: number): void {
    this.steps += steps;
    if (this.steps > MAX_PATTERN_STEPS)
      throw tooComplex(`[max_pattern_steps] of ${MAX_PATTERN_STEPS} for one request`);
  }
}

/** A test of whole terms by one of Lucene's regular expressions. Throws `illegal_argument_exception`. */
export function compileRegexp(text: string): { test(term: string): boolean } {
  try {
    return new PatternCompiler().regexp(text, { operators: DEFAULT_REGEXP_OPERATORS, caseless: false });
  } catch (error) {
    throw isAnnalError(error) && error.cause ? illegalArgument(error.cause.message) : error;
  }
}

export function checkRegexpLength({ length }: string, settings: Settings): void {
  const limit = INDEX_SETTINGS.number(settings, 'index.max_regex_length');
  if (length <= limit) return;
  const reason = `a regular expression of ${length} characters is past the limit [index.max_regex_length] of ${limit}`;
  throw creationError(illegalArgument(reason));
}
