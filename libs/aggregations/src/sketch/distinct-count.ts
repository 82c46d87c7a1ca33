/**
 * A set of 53-bit hashes that can be merged and counted: the hashes themselves while they are few, and
 * HyperLogLog registers beyond. The count does not depend on the order of the members.
 */
export type DistinctSketch = { hashes: Float64Array } | { registers: Uint8Array };

const HASH_BITS = 53;
/** Bounds of the number of bits that choose a register. With 18, a sketch takes 256 kB and errs by 0.2%. */
const MIN_PRECISION = 4;
const MAX_PRECISION = 18;

/** Counts exactly up to `threshold` distinct hashes, and takes about 8 bytes for each of those at most. */
export class DistinctCounter {
  private readonly precision: number;

  constructor(private readonly threshold: number) {
    const precision = Math.ceil(Math.log2((threshold * 16) / 3 + 1));
    this.precision = Math.min(MAX_PRECISION, Math.max(MIN_PRECISION, precision));
  }

  /** The hashes must be distinct. */
  sketch(hashes: Float64Array): DistinctSketch {
    return hashes.length <= this.threshold
      ? { hashes }
      : { registers: this.record(hashes, this.newRegisters()) };
  }

  count(sketches: readonly DistinctSketch[]): number {
    const hashes = new Set(sketches.flatMap((sketch) => ('hashes' in sketch ? [...sketch.hashes] : [])));
    const approximate = sketches.filter((sketch) => 'registers' in sketch);
    if (approximate.length === 0) return hashes.size;

    const merged = this.record(Float64Array.from(hashes), this.newRegisters());
    for (const { registers } of approximate) {
      for (let i = 0; i < merged.length; i++) merged[i] = Math.max(merged[i], registers[i]);
    }
    return Math.max(this.threshold + 1, Math.round(estimate(merged)));
  }

  private newRegisters(): Uint8Array {
    return new Uint8Array(2 ** this.precision);
  }

  private record(hashes: Float64Array, registers: Uint8Array): Uint8Array {
    const divisor = 2 ** (HASH_BITS - this.precision);
    for (let i = 0; i < hashes.length; i++) {
      const register = Math.floor(hashes[i] / divisor);
      registers[register] = Math.max(registers[register], Math.clz32(hashes[i] >>> 0) + 1);
    }
    return registers;
  }
}

/** Ertl's improved estimator, which needs no table of biases. Its term for full registers matters only near 2^32. */
function estimate(registers: Uint8Array): number {
  const size = registers.length;
  let empty = 0;
  let sum = 0;
  for (const rank of registers) {
    if (rank === 0) empty++;
    else sum += 2 ** -rank;
  }
  return (size * size) / (2 * Math.LN2 * (sum + size * emptyWeight(empty / size)));
}

function emptyWeight(share: number): number {
  let weight = share;
  for (let factor = 1, previous = -1; weight !== previous; factor *= 2) {
    previous = weight;
    share *= share;
    weight += share * factor;
  }
  return weight;
}
