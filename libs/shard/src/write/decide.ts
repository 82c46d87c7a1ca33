import { AnnalError, illegalArgument, isAnnalError } from '#errors';
import type { DocumentEvent, Operation } from '#events';
import {
  type Long,
  parseSource,
  readSource,
  sourceEquals,
  type SourceObject,
  stringifyJson,
  toLong,
} from '#json';
import type { Precondition, Write } from '../commands';
import type { Head } from '../state/head';

/** What the shard knows that bears on a write. */
export interface Facts {
  /** The id's last event. */
  head?: Head;
  /** That event itself, for an update or a revert. */
  current?: DocumentEvent;
  /** The version that a revert names. */
  target?: DocumentEvent;
  /** The write's own source, if that has been read already. */
  source?: Source;
}

export interface Source {
  /** Absent once the mapping has taken it. */
  value?: SourceObject;
  /** As it is logged. */
  text: string;
}

/** The event that a write becomes, before the mapping has had its say. */
export interface Change {
  op: Operation;
  version: Long;
  routing?: string;
  source?: Source;
}

const MAX_VERSION = 2n ** 63n - 1n;

/** Gives the change, or none for an update that changes nothing. Throws the refusal. */
export function decide(write: Write, facts: Facts): Change | undefined {
  const { head } = facts;
  switch (write.action) {
    case 'create':
    case 'index': {
      const source = facts.source ?? readDocument(write.source);
      if (write.action === 'create' && head && !head.deleted) {
        throw conflict(write, `document already exists (current version [${head.version}])`);
      }
      return { op: 'index', version: nextVersion(write, head), routing: write.routing, source };
    }
    case 'delete':
      return { op: 'delete', version: nextVersion(write, head), routing: write.routing, source: undefined };
    case 'update':
      return decideUpdate(write, facts);
    case 'revert':
      return decideRevert(write, facts);
  }
}

function decideUpdate(write: Write & { action: 'update' }, { head, current }: Facts): Change | undefined {
  if (current?.source === undefined) {
    if (write.upsert === undefined) throw missing(write, `document missing${deletion(head)}`);
    return {
      op: 'update',
      version: nextVersion(write, head),
      routing: write.routing,
      source: readDocument(write.upsert),
    };
  }
  const version = nextVersion(write, head);
  const value = parseSource(current.source) as SourceObject;
  const changed = write.doc !== undefined && mergeInto(value, readDocument(write.doc).value);
  if (!changed && write.detectNoop) return undefined;
  const source = { value, text: changed ? stringifyJson(value) : current.source };
  return { op: 'update', version, routing: write.routing ?? current.routing, source };
}

/** Objects merge, and anything else is replaced. Says whether `target` changed. */
function mergeInto(target: SourceObject, changes: SourceObject): boolean {
  let changed = false;
  for (const [key, value] of changes) {
    const old = target.get(key);
    if (old instanceof Map && value instanceof Map) {
      changed = mergeInto(old, value) || changed;
    } else if (!sourceEquals(old, value)) {
      target.set(key, value);
      changed = true;
    }
  }
  return changed;
}

function decideRevert(write: Write & { action: 'revert' }, { head, target }: Facts): Change {
  const { to } = write;
  if (!target)
    throw missing(
      write,
      'version' in to ? `there is no version [${to.version}]` : 'it did not exist at that time',
    );
  if (target.source === undefined) {
    throw illegalArgument(
      `[${write.id}]: version [${target.version}] is a delete; revert to a version that has a source`,
    );
  }
  const source = readDocument(target.source);
  return {
    op: 'revert',
    version: nextVersion(write, head),
    routing: write.routing ?? target.routing,
    source,
  };
}

function nextVersion(write: Write, head?: Head): Long {
  const { precondition } = write;
  const unmet = precondition && unmetBy(precondition, head);
  if (unmet) throw conflict(write, unmet);
  if (precondition && precondition.kind !== 'seq_no') return precondition.version;
  if (!head) return 1;
  if (typeof head.version === 'number' && head.version < Number.MAX_SAFE_INTEGER) return head.version + 1;
  if (head.version >= MAX_VERSION) throw conflict(write, `version [${head.version}] is the highest there is`);
  return toLong(BigInt(head.version) + 1n);
}

function unmetBy(precondition: Precondition, head?: Head): string | undefined {
  if (precondition.kind === 'seq_no') {
    const { seqNo, primaryTerm } = precondition;
    const required = `required seqNo [${seqNo}], primary term [${primaryTerm}]`;
    if (!head || head.deleted) return `${required}, but no document was found${deletion(head)}`;
    if (head.seqNo === seqNo && head.epoch === primaryTerm) return undefined;
    return `${required}, but the current document has seqNo [${head.seqNo}] and primary term [${head.epoch}]`;
  }
  const { kind, version } = precondition;
  if (!head || version > head.version || (kind === 'external_gte' && version === head.version))
    return undefined;
  const relation = kind === 'external' ? 'is higher or equal to' : 'is higher than';
  return `current version [${head.version}] ${relation} the one provided [${version}]${deletion(head)}`;
}

function deletion(head?: Head): string {
  return head?.deleted
    ? `: the document was deleted at version [${head.version}], and its tombstone is kept`
    : '';
}

export function readDocument(text: string): Required<Source> {
  try {
    const { value, compact } = readSource(text);
    if (value instanceof Map) return { value, text: compact };
  } catch (error) {
    if (!isAnnalError(error)) throw error;
    throw new AnnalError(
      'mapper_parsing_exception',
      `failed to parse the document: ${error.message}`,
      {},
      error,
    );
  }
  throw new AnnalError('mapper_parsing_exception', 'failed to parse the document: it must be a JSON object');
}

export function conflict({ id }: Write, detail: string): AnnalError {
  return new AnnalError('version_conflict_engine_exception', `[${id}]: version conflict, ${detail}`);
}

function missing({ id }: Write, detail: string): AnnalError {
  return new AnnalError('document_missing_exception', `[${id}]: ${detail}`);
}
