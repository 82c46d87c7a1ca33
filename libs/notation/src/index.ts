export { formatByteSize, parseByteSize } from './byte-size';
export { formatDuration, parseDuration, timerDelayOf } from './duration';
export { suggest } from './suggest';
export { isWildcard, matchesWildcard } from './wildcard';
export { parseNatsUrl } from './nats-url';
export { isLoopback } from './loopback';
export { byName, compareNames } from './name-order';
