export { decodeText } from './text';
