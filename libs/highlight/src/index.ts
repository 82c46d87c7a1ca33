export { Highlighter } from './highlighter';
export { parseHighlight } from './options';
export type { HighlightRequest } from './options';
