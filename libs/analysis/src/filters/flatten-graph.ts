import type { Token } from '../analyzer';
import { repositioned, type TokenFilter } from '../parts';

/** Lays the paths of a graph over each other, since an index keeps no position lengths. */
export const FLATTEN_GRAPH: TokenFilter = {
  apply(stream) {
    // A node's new position is the length of the longest path to it.
    const depths = new Map<number, number>();
    let shift = 0;
    for (const { position, positionLength } of stream.tokens) {
      const depth = depths.get(position) ?? position - shift;
      shift = position - depth;
      depths.set(position, depth);
      depths.set(position + positionLength, Math.max(depth + 1, depths.get(position + positionLength) ?? 0));
    }
    const tokens = stream.tokens.map((token) => {
      const position = depths.get(token.position)!;
      return {
        ...token,
        position,
        positionLength: depths.get(token.position + token.positionLength)! - position,
      };
    });
    tokens.sort((a, b) => a.position - b.position);
    alignOffsets(tokens);
    return repositioned(stream, tokens);
  },
};

/** Gives the tokens that share a node the same offset there, and keeps offsets from going back. */
function alignOffsets(tokens: Token[]): void {
  const starts = new Map<number, number>();
  const ends = new Map<number, number>();
  let latestStart = 0;
  for (const { position, positionLength, start, end } of tokens) {
    latestStart = Math.max(latestStart, start);
    starts.set(position, latestStart);
    ends.set(position + positionLength, Math.min(end, ends.get(position + positionLength) ?? end));
  }
  for (const token of tokens) {
    token.start = starts.get(token.position)!;
    token.end = Math.max(token.start, ends.get(token.position + token.positionLength)!);
  }
}
