import { AnnalError, illegalArgument, invalidRequest, isAnnalError } from '#errors';
import type { Operation } from '../operation';
import { parseActionLine } from './action-line';
import { ObjectReader } from './object-reader';
import { type Instructions, toOperation } from './to-operation';

const ACTION_START = /\{\s*"(?:index|create|update|delete)"\s*:\s*\{/y;

/**
 * Reads the NDJSON of a bulk. A bad action line fails the whole of it, with the line's number, since what
 * follows could no longer be told apart. A bad document is left to fail alone.
 */
export function parseBulk(text: string, defaults: Instructions = {}): Operation[] {
  const reader = new ObjectReader(text);
  const operations: Operation[] = [];
  while (!reader.done) {
    const { offset } = reader;
    try {
      operations.push(readOperation(reader, defaults));
    } catch (error) {
      if (!isAnnalError(error)) throw error;
      const line = text.slice(0, offset).split('\n').length;
      throw new AnnalError(error.type, `line [${line}] of the bulk: ${error.message}`);
    }
  }
  if (operations.length === 0) throw invalidRequest('no requests added; a bulk needs at least one action');
  return operations;
}

function readOperation(reader: ObjectReader, defaults: Instructions): Operation {
  const line = parseActionLine(reader.next(), defaults);
  if (line.action === 'delete') return toOperation(line.action, line, '');
  if (reader.done) {
    throw illegalArgument(`the body ends before the document of this [${line.action}]; was it cut short?`);
  }
  // The blank line then stands for the document, and the next action must not be stored in its place.
  const isEmpty = reader.afterBlankLine && reader.nextMatches(ACTION_START);
  return toOperation(line.action, line, isEmpty ? '' : reader.next());
}
