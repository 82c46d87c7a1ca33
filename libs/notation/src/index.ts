export { formatByteSize, parseByteSize } from './byte-size';
export { parseDuration } from './duration';
export { suggest } from './suggest';
export { isWildcard, matchesWildcard } from './wildcard';
