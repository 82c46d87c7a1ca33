import { useMemo } from 'preact/hooks';
import { Badge, Moment } from '../parts/figures';
import type { Version } from '../server/versions';
import { type Piece, sideBySide } from './side-by-side';

function Heading({ version }: { version?: Version }) {
  if (!version) return <th>Before it existed</th>;
  return (
    <th>
      <strong>Version {String(version._version)}</strong> <Badge word={version._op} />{' '}
      <Moment at={version._recorded_at} />
    </th>
  );
}

function Side({ pieces, change }: { pieces?: Piece[]; change?: 'removed' | 'added' }) {
  if (!pieces) return <td class="absent" />;
  return (
    <td class={change}>{pieces.map(({ text, isChanged }) => (isChanged ? <mark>{text}</mark> : text))}</td>
  );
}

export function Comparison({ from, to }: { from?: Version; to: Version }) {
  const rows = useMemo(() => sideBySide(from?._source, to._source), [from, to]);
  return (
    <div class="card scrolls">
      <table class="diff" aria-label="Difference">
        <thead>
          <tr>
            <Heading version={from} />
            <Heading version={to} />
          </tr>
        </thead>
        <tbody>
          {rows.map(({ isChanged, left, right }) => (
            <tr>
              <Side pieces={left} change={isChanged ? 'removed' : undefined} />
              <Side pieces={right} change={isChanged ? 'added' : undefined} />
            </tr>
          ))}
        </tbody>
      </table>
      {!rows.some(({ isChanged }) => isChanged) && <p class="padded faint">The two have the same content.</p>}
    </div>
  );
}
