import { amendAddress } from '../address';
import { Badge, Moment } from '../parts/figures';
import type { Version } from '../server/versions';

interface TimelineProps {
  versions: Version[];
  /** The `_seq_no` of each side of the comparison. */
  from?: number;
  to?: number;
}

export function Timeline({ versions, from, to }: TimelineProps) {
  return (
    <ol class="timeline" aria-label="Versions">
      {versions.map(({ _seq_no, _version, _op, _recorded_at, _actor, _reason }) => (
        <li key={_seq_no} data-side={_seq_no === to ? 'to' : _seq_no === from ? 'from' : undefined}>
          <button
            class="entry"
            aria-current={_seq_no === to}
            onClick={() => amendAddress({ to: String(_seq_no), from: undefined }, { replace: true })}
          >
            <span>
              <strong>Version {String(_version)}</strong> <Badge word={_op} />
            </span>
            <span class="faint">
              <Moment at={_recorded_at} /> {_actor && `by ${_actor}`}
            </span>
            {_reason && <q>{_reason}</q>}
          </button>
          {_seq_no !== to && (
            <button
              class="compare"
              aria-label={`Compare with version ${_version}`}
              aria-pressed={_seq_no === from}
              onClick={() => amendAddress({ from: String(_seq_no) }, { replace: true })}
            >
              Compare
            </button>
          )}
        </li>
      ))}
    </ol>
  );
}
