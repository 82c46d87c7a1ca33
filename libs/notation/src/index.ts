export { formatByteSize, parseByteSize } from './byte-size';
export { parseDuration } from './duration';
export { isWildcard, matchesWildcard } from './wildcard';
