import { useState } from 'preact/hooks';
import { amendAddress, linkTo, type Parameters, type ViewProps } from '../address';
import { counted } from '../parts/figures';
import { Empty, Expired, Loaded } from '../parts/states';
import { useLoad } from '../server/use-load';
import type { DocumentName, Version } from '../server/versions';
import { Comparison } from './comparison';
import { type History, loadHistory, loadVersion } from './document-history';
import { RevertDialog } from './revert-dialog';
import { Timeline } from './timeline';

const PAGE_SIZE = 50;

interface Shown extends History {
  latest?: Version;
  from?: Version;
  to?: Version;
}

/** By default the last version is compared with the one before it. */
async function loadShown(name: DocumentName, parameters: Parameters, signal: AbortSignal): Promise<Shown> {
  const [page, newest] = await Promise.all([
    loadHistory(name, PAGE_SIZE, parameters.after, signal),
    loadHistory(name, 1, undefined, signal),
  ]);
  const latest = newest.versions.at(0);
  const to = latest && (await loadVersion(name, Number(parameters.to ?? latest._seq_no), signal));
  const from = to && (await loadVersion(name, Number(parameters.from ?? to._seq_no - 1), signal));
  return { ...page, latest, from, to };
}

function Paging({ versions, total, after }: History & { after?: string }) {
  const hasOlder = versions.length === PAGE_SIZE && total > PAGE_SIZE;
  const older = () => amendAddress({ after: String(versions.at(-1)!._seq_no) });
  return (
    <div class="row">
      {after && <button onClick={() => amendAddress({ after: undefined })}>‹ Newest</button>}
      {hasOlder && <button onClick={older}>Older ›</button>}
    </div>
  );
}

function Title({ name, total, latest }: { name: DocumentName; total: number; latest: Version }) {
  return (
    <>
      <h1>
        <a href={linkTo('search', { index: name._index })}>{name._index}</a> <span class="faint">/</span>{' '}
        {name._id}
      </h1>
      <span class="faint grow">
        {counted(total, 'version') + (latest._op === 'delete' ? ', deleted' : '')}
      </span>
    </>
  );
}

export function DocumentView({ parameters }: ViewProps) {
  const { index, id, routing } = parameters;
  if (!index || !id) return <Empty title="The address names no document">Choose one in a search.</Empty>;
  const name = { _index: index, _id: id, _routing: routing };
  return <Versions key={`${index}/${id}`} name={name} parameters={parameters} />;
}

function Versions({ name, parameters }: ViewProps & { name: DocumentName }) {
  const { _index: index, _id: id } = name;
  const load = useLoad((signal) => loadShown(name, parameters, signal), [linkTo('document', parameters)]);
  const [isReverting, setReverting] = useState(false);
  const endRevert = (hasTried: boolean): void => {
    setReverting(false);
    if (!hasTried) return;
    amendAddress({ from: undefined, to: undefined, after: undefined }, { replace: true });
    load.reload();
  };

  const show = ({ total, versions, latest, from, to, earliest_time }: Shown) => {
    if (!latest || !to)
      return <Empty title="No such version">{`${index} has no record of it for ${id}.`}</Empty>;
    const wanted = [to, from].find(
      (side) => side && side._op !== 'delete' && side._seq_no !== latest._seq_no,
    );
    return (
      <>
        <div class="row">
          <Title name={name} total={total} latest={latest} />
          <a href={linkTo('search', { index, at: to._recorded_at })}>Search the index at this time</a>
          {wanted && (
            <button class="primary" onClick={() => setReverting(true)}>
              Revert to version {String(wanted._version)}…
            </button>
          )}
        </div>
        <div class="document">
          <div class="stack">
            <Timeline versions={versions} from={from?._seq_no} to={to._seq_no} />
            <Paging versions={versions} total={total} after={parameters.after} />
            <Expired until={earliest_time} />
          </div>
          <Comparison from={from} to={to} />
        </div>
        {isReverting && wanted && (
          <RevertDialog name={name} wanted={wanted} latest={latest} onClose={endRevert} />
        )}
      </>
    );
  };
  return <Loaded load={load}>{show}</Loaded>;
}
