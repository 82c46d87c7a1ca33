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
    let start = 0;
    for (const token of tokens) {
      token.start = start = Math.max(start, token.start);
      token.end = Math.max(start, token.end);
    }
    return repositioned(stream, tokens);
  },
};
