import type { DocumentEvent } from '#events';
import type { Write, Written } from '../commands';
import type { Head } from '../state/head';

/** The answer to a write that became `event`. `before` was the id's last event until then. */
export function written(write: Write, event: DocumentEvent, before: Head | undefined): Written {
  const existed = before !== undefined && !before.deleted;
  const results = event.op === 'delete' ? DELETE_RESULTS : WRITE_RESULTS;
  return describe(existed ? results.existed : results.missing, write, event);
}

export function unchanged(write: Write, current: DocumentEvent): Written {
  return describe('noop', write, current);
}

const WRITE_RESULTS = { existed: 'updated', missing: 'created' } as const;
const DELETE_RESULTS = { existed: 'deleted', missing: 'not_found' } as const;

function describe(result: Written['result'], write: Write, event: DocumentEvent): Written {
  const { version, seq_no: seqNo, epoch: primaryTerm, recorded_at: recordedAt } = event;
  const source = write.action === 'update' && write.returnSource ? event.source : undefined;
  return { result, version, seqNo, primaryTerm, recordedAt, source };
}
