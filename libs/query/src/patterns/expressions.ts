import { AnnalError } from '#errors';

export const MAX_CODE_POINT = 0x10ffff;

/** Levels of an expression that taking a derivative walks through. Each takes stack. */
const MAX_EXPRESSION_DEPTH = 1200;

/** The derivative of a shallower expression, such as a plain word, is found faster than it is looked up. */
const MIN_REMEMBERED_DEPTH = 3;

/** Inclusive ranges of code points. */
export type LetterRanges = readonly (readonly [first: number, last: number])[];

type Shape =
  | { kind: 'nothing' | 'empty' }
  | { kind: 'letter'; ranges: LetterRanges }
  | { kind: 'sequence'; head: Expression; tail: Expression }
  | { kind: 'repeat'; inner: Expression; min: number; max: number }
  | { kind: 'either' | 'both'; parts: Expression[] }
  | { kind: 'not'; inner: Expression };

/** A regular expression. Within one `Expressions`, two that are written alike are the same object. */
export type Expression = Shape & {
  id: number;
  /** Whether it matches the empty text. */
  nullable: boolean;
  depth: number;
};

export function tooComplex(limit: string): AnnalError {
  return new AnnalError(
    'too_complex_to_determinize_exception',
    `the pattern is past the limit ${limit}; simplify it`,
  );
}

/**
 * Builds regular expressions and their Brzozowski derivatives. Unlike the usual engines, derivatives handle Lucene's
 * intersection and complement, and the distinct derivatives of an expression are the states of its automaton.
 */
export class Expressions {
  /** The code points at which some letter class begins or ends. Between two of them all letters behave alike. */
  readonly boundaries = new Set([0]);
  private readonly known = new Map<string, Expression>();
  private readonly derivatives = new Map<number, Expression>();
  readonly nothing = this.intern('0', { kind: 'nothing' }, false, 0);
  readonly empty = this.intern('e', { kind: 'empty' }, true, 0);
  readonly anyLetter = this.letter([[0, MAX_CODE_POINT]]);
  readonly anything = this.repeat(this.anyLetter, 0, Infinity);

  /** `spend` is told of each step of work, and throws when there has been too much. */
  constructor(private readonly spend: (steps: number) => void) {}

  letter(ranges: LetterRanges): Expression {
    for (const [first, last] of ranges) this.boundaries.add(first).add(last + 1);
    return this.intern(`l${ranges.join()}`, { kind: 'letter', ranges }, false, 0);
  }

  /** With `caseless`, an ASCII letter stands for both its cases. */
  literal(text: string, caseless = false): Expression {
    return this.sequence([...text].map((letter) => this.letter(rangesOfLetter(letter, caseless))));
  }

  sequence(parts: Expression[]): Expression {
    return parts.reduceRight((tail, head) => this.join(head, tail), this.empty);
  }

  repeat(inner: Expression, min: number, max: number): Expression {
    if (max === 0 || inner === this.empty) return this.empty;
    const least = inner.nullable ? 0 : min;
    return this.intern(
      `r${inner.id},${least},${max}`,
      { kind: 'repeat', inner, min: least, max },
      least === 0,
      inner.depth,
    );
  }

  either(choices: Expression[]): Expression {
    const parts = this.flatten('either', choices, this.nothing);
    if (parts.includes(this.anything)) return this.anything;
    if (parts.length <= 1) return parts[0] ?? this.nothing;
    const nullable = parts.some((part) => part.nullable);
    return this.group('either', parts, nullable);
  }

  both(conditions: Expression[]): Expression {
    const parts = this.flatten('both', conditions, this.anything);
    if (parts.includes(this.nothing)) return this.nothing;
    if (parts.length <= 1) return parts[0] ?? this.anything;
    const nullable = parts.every((part) => part.nullable);
    return this.group('both', parts, nullable);
  }

  not(inner: Expression): Expression {
    if (inner.kind === 'not') return inner.inner;
    return this.intern(`n${inner.id}`, { kind: 'not', inner }, !inner.nullable, inner.depth);
  }

  /** What must follow `point` for the whole to match `expression`. */
  derive(expression: Expression, point: number): Expression {
    this.spend(1);
    if (expression.depth < MIN_REMEMBERED_DEPTH) return this.deriveAnew(expression, point);
    const key = expression.id * (MAX_CODE_POINT + 1) + point;
    const derivative = this.derivatives.get(key) ?? this.deriveAnew(expression, point);
    this.derivatives.set(key, derivative);
    return derivative;
  }

  private deriveAnew(expression: Expression, point: number): Expression {
    switch (expression.kind) {
      case 'nothing':
      case 'empty':
        return this.nothing;
      case 'letter':
        return expression.ranges.some(([first, last]) => first <= point && point <= last)
          ? this.empty
          : this.nothing;
      case 'sequence': {
        const { head, tail } = expression;
        const inHead = this.join(this.derive(head, point), tail);
        return head.nullable ? this.either([inHead, this.derive(tail, point)]) : inHead;
      }
      case 'repeat': {
        const { inner, min, max } = expression;
        return this.join(this.derive(inner, point), this.repeat(inner, Math.max(0, min - 1), max - 1));
      }
      case 'either':
      case 'both':
        return this[expression.kind](expression.parts.map((part) => this.derive(part, point)));
      case 'not':
        return this.not(this.derive(expression.inner, point));
    }
  }

  private join(head: Expression, tail: Expression): Expression {
    if (head === this.nothing || tail === this.empty) return head;
    if (tail === this.nothing || head === this.empty) return tail;
    const depth = head.nullable ? Math.max(head.depth, tail.depth) : head.depth;
    return this.intern(
      `s${head.id},${tail.id}`,
      { kind: 'sequence', head, tail },
      head.nullable && tail.nullable,
      depth,
    );
  }

  private flatten(kind: 'either' | 'both', parts: Expression[], neutral: Expression): Expression[] {
    const flat = new Set<Expression>();
    for (const part of parts) {
      if (part.kind === kind) for (const inner of part.parts) flat.add(inner);
      else if (part !== neutral) flat.add(part);
    }
    this.spend(flat.size);
    return [...flat].sort((a, b) => a.id - b.id);
  }

  private group(kind: 'either' | 'both', parts: Expression[], nullable: boolean): Expression {
    const depth = parts.reduce((deepest, part) => Math.max(deepest, part.depth), 0);
    return this.intern(`${kind}${parts.map((part) => part.id).join()}`, { kind, parts }, nullable, depth);
  }

  private intern(key: string, shape: Shape, nullable: boolean, innerDepth: number): Expression {
    this.spend(1);
    const found = this.known.get(key);
    if (found) return found;
    if (innerDepth >= MAX_EXPRESSION_DEPTH)
      throw tooComplex(`[max_expression_depth] of ${MAX_EXPRESSION_DEPTH}`);
    const expression = Object.assign(shape, { id: this.known.size, nullable, depth: innerDepth + 1 });
    this.known.set(key, expression);
    return expression;
  }
}

export function rangesOfLetter(letter: string, caseless: boolean): LetterRanges {
  const point = letter.codePointAt(0) ?? 0;
  const points = caseless && /^[a-z]$/i.test(letter) ? [point & ~0x20, point | 0x20] : [point];
  return points.map((one) => [one, one]);
}

/** The code points that are in none of the ranges. */
export function otherLetters(ranges: LetterRanges): LetterRanges {
  const others: [number, number][] = [];
  let next = 0;
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    if (first > next) others.push([next, first - 1]);
    next = Math.max(next, last + 1);
  }
  return next <= MAX_CODE_POINT ? [...others, [next, MAX_CODE_POINT]] : others;
}
