export { generateId } from './generate-id';
export type { Operation, Outcome } from './operation';
export { parseBulk } from './parse/bulk-parser';
export { preconditionOf, toOperation, VERSION_TYPES } from './parse/to-operation';
export type { Action, Instructions } from './parse/to-operation';
export { DocumentWriter } from './write/document-writer';
export type { WriteOptions } from './write/document-writer';
export { requireRouting } from './write/placement';
export { TargetResolver } from './write/target-resolver';
