import { seekRow } from '../rows/row-sets';
import { MAX_CODE_POINT, tooComplex, type Expression, type Expressions } from './expressions';

const DEAD = 0;
const ASCII_SIZE = 128;

/** A deterministic automaton, which tests a text in one step for each letter. */
export class Automaton {
  /** The first code point of each class of letters that behave alike. */
  private readonly classStarts: Int32Array;
  private readonly asciiClasses: Int32Array;
  private readonly transitions: number[] = [];
  private readonly accepting: boolean[];
  private readonly start: number;

  /** Throws `too_complex_to_determinize_exception` if it would have more than `maxStates` states. */
  constructor(expressions: Expressions, expression: Expression, maxStates: number) {
    this.classStarts = Int32Array.from(
      [...expressions.boundaries].filter((point) => point <= MAX_CODE_POINT),
    ).sort();
    this.asciiClasses = new Int32Array(ASCII_SIZE).map((_, point) => this.findClass(point));
    const states = new Map([[expressions.nothing, DEAD]]);
    const stateOf = (rest: Expression): number => {
      const state = states.get(rest) ?? states.size;
      if (state > maxStates) throw tooComplex(`[max_determinized_states] of ${maxStates}`);
      states.set(rest, state);
      return state;
    };
    this.start = stateOf(expression);
    // A map's iterator also visits the states that are added on the way.
    for (const rest of states.keys()) {
      for (const point of this.classStarts) this.transitions.push(stateOf(expressions.derive(rest, point)));
    }
    this.accepting = [...states.keys()].map((rest) => rest.nullable);
  }

  accepts(text: string): boolean {
    const { transitions, asciiClasses } = this;
    const classCount = this.classStarts.length;
    let state = this.start;
    for (let i = 0; i < text.length && state !== DEAD; i++) {
      const point = text.codePointAt(i) ?? 0;
      if (point > 0xffff) i++;
      state =
        transitions[state * classCount + (point < ASCII_SIZE ? asciiClasses[point] : this.findClass(point))];
    }
    return this.accepting[state];
  }

  /** What every accepted text starts with. */
  commonPrefix(): string {
    const starts = this.classStarts;
    const seen = new Set<number>();
    let prefix = '';
    for (let state = this.start; !this.accepting[state] && !seen.has(state);) {
      seen.add(state);
      const targets = this.transitions.slice(state * starts.length, (state + 1) * starts.length);
      const live = [...targets.keys()].filter((letterClass) => targets[letterClass] !== DEAD);
      if (live.length !== 1 || starts[live[0] + 1] !== starts[live[0]] + 1) break;
      prefix += String.fromCodePoint(starts[live[0]]);
      state = targets[live[0]];
    }
    return prefix;
  }

  private findClass(point: number): number {
    return seekRow(this.classStarts, point + 1) - 1;
  }
}
