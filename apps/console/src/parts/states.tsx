import type { ComponentChildren } from 'preact';
import { AnnalError } from '#errors';
import type { Load } from '../server/use-load';
import { Moment } from './figures';

export function Empty({ title, children }: { title: string; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <h2>{title}</h2>
      <p>{children}</p>
    </div>
  );
}

export function Failure({ error, retry }: { error: unknown; retry?: () => void }) {
  if (error === undefined) return null;
  const { type, reason } = AnnalError.describe(error);
  return (
    <div class="notice bad" role="alert">
      <span>
        {reason} <code>{type}</code>
      </span>
      {retry && <button onClick={retry}>Try again</button>}
    </div>
  );
}

/** Says that an answer had to do without deleted history, if it names the earliest time that is still whole. */
export function Expired({ until }: { until?: string }) {
  if (!until) return null;
  return (
    <p class="faint">
      Versions that were superseded by <Moment at={until} /> UTC have been deleted.
    </p>
  );
}

interface LoadedProps<Value> {
  load: Load<Value>;
  children: (value: Value) => ComponentChildren;
}

/** Shows a load as waiting, failed or done. */
export function Loaded<Value>({ load, children }: LoadedProps<Value>) {
  if (load.error !== undefined) return <Failure error={load.error} retry={load.reload} />;
  if (load.value === undefined) return <div class="loading" role="status" aria-label="Loading" />;
  return (
    <div class="stack" aria-busy={load.isBusy}>
      {children(load.value)}
    </div>
  );
}
