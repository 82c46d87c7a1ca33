const INITIAL_SLOTS = 256;

const bits = new Float64Array(1);
const words = new Int32Array(bits.buffer);

/** Numbers doubles in the order of their first coming. A `Map` would box each one, and is several times slower. */
export class NumberSet {
  private size = 0;
  private members = new Float64Array(INITIAL_SLOTS / 2);
  /** Open addressing. A slot holds a member's id plus one, or 0 if it is free. */
  private slots = new Int32Array(INITIAL_SLOTS);

  /** Gives the value's id. `NaN` is not allowed. */
  add(value: number): number {
    const slot = this.slotOf(value);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    // Adding zero turns -0 into 0.
    this.members[this.size++] = value + 0;
    this.slots[slot] = this.size;
    if (this.size === this.members.length) this.grow();
    return this.size - 1;
  }

  /** The members in ascending order, and for each id its place among them. */
  sort(): { sorted: Float64Array; ranks: Int32Array } {
    const sorted = this.members.slice(0, this.size).sort();
    const ranks = new Int32Array(this.size);
    for (let rank = 0; rank < sorted.length; rank++) ranks[this.slots[this.slotOf(sorted[rank])] - 1] = rank;
    return { sorted, ranks };
  }

  private slotOf(value: number): number {
    const { slots, members } = this;
    const mask = slots.length - 1;
    bits[0] = value + 0;
    const mixed = Math.imul(words[0], 0x85ebca6b) ^ words[1];
    let slot = Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1) >>> Math.clz32(mask);
    while (slots[slot] !== 0 && members[slots[slot] - 1] !== value) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    const members = new Float64Array(this.members.length * 2);
    members.set(this.members);
    this.members = members;
    this.slots = new Int32Array(members.length * 2);
    for (let id = 0; id < this.size; id++) this.slots[this.slotOf(members[id])] = id + 1;
  }
}
