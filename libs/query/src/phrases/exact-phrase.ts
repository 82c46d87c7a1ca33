import type { SlotPositions } from './slot-positions';

/** How often each candidate row holds the slots at exactly their offsets. */
export function exactFrequencies(slots: SlotPositions[], candidateCount: number): Float32Array {
  const frequencies = new Float32Array(candidateCount);
  const cursors = new Int32Array(slots.length);
  const lead = slots[0];
  for (let i = 0; i < candidateCount; i++) {
    for (let s = 1; s < slots.length; s++) cursors[s] = slots[s].starts[i];
    let frequency = 0;
    for (let at = lead.starts[i]; at < lead.ends[i]; at++) {
      const phraseStart = lead.positions[at] - lead.offset;
      let s = 1;
      for (; s < slots.length; s++) {
        const { positions, ends, offset } = slots[s];
        const wanted = phraseStart + offset;
        const end = ends[i];
        let cursor = cursors[s];
        while (cursor < end && positions[cursor] < wanted) cursor++;
        cursors[s] = cursor;
        if (cursor === end || positions[cursor] !== wanted) break;
      }
      if (s === slots.length) frequency++;
    }
    frequencies[i] = frequency;
  }
  return frequencies;
}
