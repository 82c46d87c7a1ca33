import { Random } from '../bench/random';

/** Seeded choices for building documents and requests. */
export class Dice extends Random {
  /** Both ends are included. */
  integer(min: number, max: number): number {
    return min + this.below(max - min + 1);
  }

  chance(probability: number): boolean {
    return this.below(100) < probability * 100;
  }

  /** The first choices come up more often, as words do. */
  skewed<T>(choices: readonly T[]): T {
    return choices[this.below(this.below(choices.length) + 1)];
  }

  /** One of the choices now and then, and else `undefined`, which leaves a key out of JSON. */
  maybe<T>(...choices: T[]): T | undefined {
    return this.chance(0.3) ? this.pick(choices) : undefined;
  }

  some<T>(min: number, max: number, make: () => T): T[] {
    return Array.from({ length: this.integer(min, max) }, make);
  }
}
