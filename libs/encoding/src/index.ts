export { looksWestern } from './code-page';
export { countNewlines, decodeText } from './text';
export { decodeStream } from './text-stream';
