export { Highlighter } from './highlighter';
export type { HighlightContext } from './highlighter';
export { parseHighlight } from './options';
export type { HighlightRequest } from './options';
