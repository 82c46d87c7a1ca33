import { useState } from 'preact/hooks';
import { amendAddress, type Parameters, type ViewProps } from '../address';
import { Field, submitting } from '../parts/forms';
import { IndexChoice } from '../parts/index-choice';
import { Results } from './results';
import { TimePanel } from './time-panel';

const QUERY_HINT = 'Words, "a phrase" or field:value (press / to type here)';

export function SearchView({ parameters }: ViewProps) {
  const { q, at } = parameters;
  const page = Number(parameters.page) || 1;
  const [round, setRound] = useState(0);
  const ask = (changes: Parameters): void => {
    amendAddress({ ...changes, page: undefined });
    setRound(round + 1);
  };

  return (
    <IndexChoice chosen={parameters.index} onChoose={(index) => ask({ index })}>
      {(index, picker) => (
        <>
          <form class="row query" role="search" onSubmit={submitting((fields) => ask({ index, ...fields }))}>
            {picker}
            <Field name="q" label="Query" hint={QUERY_HINT} value={q} shortcut="/" />
            <button class="primary">Search</button>
          </form>
          <TimePanel index={index} at={at} round={round} />
          <Results index={index} q={q} at={at} page={page} round={round} />
        </>
      )}
    </IndexChoice>
  );
}
