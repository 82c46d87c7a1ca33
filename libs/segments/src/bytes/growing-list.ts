import { allocateDoubles, allocateInts } from './allocation';

/** A list in a typed array. `values` may be replaced whenever the list grows. */
abstract class GrowingList<T extends Int32Array | Float64Array> {
  length = 0;

  protected constructor(public values: T) {}

  protected abstract allocate(capacity: number): T;

  reserve(count: number): void {
    if (this.length + count <= this.values.length) return;
    const grown = this.allocate(Math.max(this.values.length * 2, this.length + count));
    grown.set(this.values);
    this.values = grown;
  }

  view(): T {
    return this.values.subarray(0, this.length) as T;
  }
}

// Each list has its own `push`, so that the engine sees one kind of array in each.

export class IntList extends GrowingList<Int32Array> {
  /** It starts empty, in an array of this length or in this array. */
  constructor(room: number | Int32Array = 16) {
    super(typeof room === 'number' ? allocateInts(room) : room);
  }

  push(value: number): void {
    if (this.length === this.values.length) this.reserve(1);
    this.values[this.length++] = value;
  }

  protected allocate(capacity: number): Int32Array {
    return allocateInts(capacity);
  }
}

export class DoubleList extends GrowingList<Float64Array> {
  constructor(capacity = 8) {
    super(allocateDoubles(capacity));
  }

  push(value: number): void {
    if (this.length === this.values.length) this.reserve(1);
    this.values[this.length++] = value;
  }

  protected allocate(capacity: number): Float64Array {
    return allocateDoubles(capacity);
  }
}
