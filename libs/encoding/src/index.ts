export { BYTE_WEIGHT, memoryOfBody } from './body-memory';
export { looksWestern } from './code-page';
export { bodyTooLong, decompress, encodingOf } from './compression';
export { charsetOf, countNewlines, decodeText } from './text';
export { decodeStream } from './text-stream';
