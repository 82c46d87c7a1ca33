export { exportIndex } from './export';
export type { ExportOptions } from './export';
export { ImportStopped } from './import/bulk-writer';
export { importInput } from './import/import';
export type { ImportListener, ImportOptions } from './import/import';
export { openInput } from './input/input';
export { RestClient } from './rest-client';
export { linesOfInput } from './input/input-lines';
