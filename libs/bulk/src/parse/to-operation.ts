import { illegalArgument, invalidRequest, isAnnalError, unsupported } from '#errors';
import type { Long } from '#json';
import type { Precondition, Write } from '#shard';
import type { SourceFilter } from '#source';
import { generateId } from '../generate-id';
import type { Operation } from '../operation';
import { parseUpdate } from './update-body';

/** Bytes of UTF-8 in an id or a routing value. OpenSearch's limit for ids. */
const MAX_ID_BYTES = 512;
const MAX_UTF8_BYTES_PER_UNIT = 3;
const LONE_SURROGATE = /\p{Surrogate}/u;

export const VERSION_TYPES = ['internal', 'external', 'external_gt', 'external_gte'] as const;

export const ACTIONS = ['index', 'create', 'update', 'delete'] as const;
export type Action = (typeof ACTIONS)[number];

/** What the parameters of a request, or an action line of a bulk, say about one write. */
export interface Instructions {
  index?: string;
  id?: string;
  routing?: string;
  version?: Long;
  version_type?: (typeof VERSION_TYPES)[number];
  if_seq_no?: Long;
  if_primary_term?: Long;
  /** An update is decided on its shard in one step, so it never has a conflict to retry. */
  retry_on_conflict?: number;
  pipeline?: string;
  require_alias?: boolean;
  sourceFilter?: SourceFilter;
  /** Makes the id of a write that names none. Default: `generateId`. */
  newId?: () => string;
}

/**
 * Throws if the instructions do not go together, which fails a whole bulk, as in OpenSearch. What is wrong with
 * this write alone becomes its `refusal`. The source of an `index` or `create` is not looked at.
 */
export function toOperation(action: Action, instructions: Instructions, body: string): Operation {
  const { index: target, require_alias: requireAlias, pipeline } = instructions;
  if (!target) throw invalidRequest('index is missing; name it in the path, or with [_index]');
  const id = idOf(action, instructions);
  const routing = instructions.routing || undefined;
  if (routing !== undefined) checkKey('routing', routing);
  const precondition = preconditionOf(action, instructions);
  const write: Write =
    action === 'index' || action === 'create'
      ? { action, id, routing, precondition, source: body }
      : action === 'update'
        ? { action, id, routing, precondition, detectNoop: true }
        : { action, id, routing, precondition };
  const operation: Operation = { target, write, requireAlias: requireAlias && action !== 'delete' };
  if (id === '')
    operation.refusal = illegalArgument('[_id] must not be empty; leave it out to have one made');
  else if (write.action === 'update') addUpdate(operation, write, instructions, body);
  if (pipeline && pipeline !== '_none' && bringsDocument(operation.write)) {
    operation.refusal ??= unsupported(`ingest pipelines, and so has no pipeline [${pipeline}]`);
  }
  return operation;
}

/** Whether it has a whole document, which is what OpenSearch sends through a pipeline. */
function bringsDocument(write: Write): boolean {
  return write.action === 'update' ? write.upsert !== undefined : write.action !== 'delete';
}

function idOf(action: Action, { id, version, if_seq_no: seqNo, newId = generateId }: Instructions): string {
  const adds = action === 'index' || action === 'create';
  if (id === undefined && adds && version === undefined && seqNo === undefined) return newId();
  if (id === undefined || (id === '' && !adds)) {
    throw invalidRequest(`id is missing; ${adds ? 'a write with a version' : `[${action}]`} needs an [_id]`);
  }
  checkKey('id', id);
  return id;
}

function checkKey(name: string, key: string): void {
  if (LONE_SURROGATE.test(key)) throw invalidRequest(`the ${name} has half of a surrogate pair`);
  if (key.length * MAX_UTF8_BYTES_PER_UNIT <= MAX_ID_BYTES) return;
  const bytes = Buffer.byteLength(key);
  if (bytes <= MAX_ID_BYTES) return;
  throw invalidRequest(`the ${name} is too long: it has ${bytes} bytes, and the limit is ${MAX_ID_BYTES}`);
}

export function preconditionOf(
  action: Write['action'],
  instructions: Instructions,
): Precondition | undefined {
  const { version, version_type: type = 'internal', if_seq_no: seqNo, if_primary_term: term } = instructions;
  const compares = seqNo !== undefined || term !== undefined;
  if (!compares && version === undefined && type === 'internal') return undefined;
  if (action === 'create') {
    throw invalidRequest('a create takes neither a version nor [if_seq_no]; use index instead');
  }
  if (version === undefined && type === 'internal') return comparison(instructions);
  if (type === 'internal' || action === 'update') {
    throw invalidRequest(
      `[version] is only for external versions of an index or delete; use [if_seq_no] and [if_primary_term]`,
    );
  }
  if (compares) throw invalidRequest('[if_seq_no] and an external version cannot be used together');
  if (version === undefined || version < 0) {
    throw invalidRequest(`version type [${type}] needs a [version] of 0 or more`);
  }
  return { kind: type === 'external_gte' ? type : 'external', version };
}

function comparison(instructions: Instructions): Precondition {
  const { if_seq_no: seqNo, if_primary_term: term, retry_on_conflict: retries } = instructions;
  if ((seqNo ?? 0) < 0 || (term ?? 0) < 0) {
    throw illegalArgument('[if_seq_no] and [if_primary_term] cannot be negative');
  }
  if (seqNo === undefined || !term) {
    throw invalidRequest('[if_seq_no] and [if_primary_term] go together; send both as a read returned them');
  }
  if (retries) throw invalidRequest('a write with [if_seq_no] cannot have [retry_on_conflict]');
  return { kind: 'seq_no', seqNo: Number(seqNo), primaryTerm: Number(term) };
}

function addUpdate(
  operation: Operation,
  write: Write & { action: 'update' },
  instructions: Instructions,
  body: string,
): void {
  try {
    const update = parseUpdate(body);
    const precondition = write.precondition ?? preconditionOf('update', update.comparison);
    if (precondition && update.upsert !== undefined) {
      throw invalidRequest('a write with [if_seq_no] cannot be an upsert');
    }
    const filter = update.sourceFilter ?? instructions.sourceFilter;
    const { doc, upsert, detectNoop } = update;
    operation.write = { ...write, precondition, doc, upsert, detectNoop, returnSource: filter?.fetch };
    operation.sourceFilter = filter;
  } catch (error) {
    if (!isAnnalError(error)) throw error;
    operation.refusal = error;
  }
}
