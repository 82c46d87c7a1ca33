import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { amendAddress, type Parameters, type ViewProps } from '../address';
import { Badge } from '../parts/figures';
import { Field, submitting } from '../parts/forms';
import { IndexChoice } from '../parts/index-choice';
import { Trail } from './trail';
import { useChanges } from './use-changes';
import { Verification } from './verification';

const OPERATIONS = ['index', 'update', 'delete', 'revert'];

const narrow = (filters: Parameters): void => amendAddress({ ...filters, page: undefined });

function Filters({ parameters: { id, actor, op = '', since, until } }: ViewProps) {
  return (
    <form class="row filters" onSubmit={submitting(narrow)}>
      <select
        name="op"
        aria-label="Operation"
        value={op}
        onChange={(event) => event.currentTarget.form!.requestSubmit()}
      >
        <option value="">Any operation</option>
        {OPERATIONS.map((name) => (
          <option value={name}>{name}</option>
        ))}
      </select>
      <Field name="id" label="Document id" value={id} shortcut="/" />
      <Field name="actor" label="Actor" value={actor} />
      <Field name="since" label="Since" hint="Since, such as now-7d" value={since} />
      <Field name="until" label="Until" hint="Until, such as 2030-01-31" value={until} />
      <button>Filter</button>
    </form>
  );
}

function IndexAudit({ index, picker, parameters }: ViewProps & { index: string; picker: ComponentChildren }) {
  const [isLive, setLive] = useState(true);
  const { round, isConnected } = useChanges(index, isLive);
  return (
    <>
      <div class="row">
        <h1>Audit trail of</h1>
        {picker}
        <span class="grow">
          <Badge word={!isLive ? 'paused' : isConnected ? 'live' : 'reconnecting'} />
        </span>
        <button onClick={() => setLive(!isLive)}>{isLive ? 'Pause' : 'Resume'}</button>
        <Verification key={index} index={index} />
      </div>
      <Filters parameters={parameters} />
      <Trail index={index} filters={parameters} round={round} />
    </>
  );
}

export function AuditView({ parameters }: ViewProps) {
  return (
    <IndexChoice chosen={parameters.index} onChoose={(index) => narrow({ index })}>
      {(index, picker) => <IndexAudit index={index} picker={picker} parameters={parameters} />}
    </IndexChoice>
  );
}
