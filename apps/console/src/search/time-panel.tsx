import { messageOf } from '#errors';
import { amendAddress } from '../address';
import { counted } from '../parts/figures';
import { Field, submitting } from '../parts/forms';
import { Expired, Failure, Loaded } from '../parts/states';
import { useAction } from '../server/use-action';
import { useLoad } from '../server/use-load';
import { type ChangeHistogram, loadChangeHistogram, neighbouringChange } from './change-histogram';
import { TimeSlider } from './time-slider';

function travelTo(at: string | undefined): void {
  amendAddress({ at, page: undefined }, { replace: true });
}

/** The ways to choose a time: drag, type, or step from change to change. */
export function TimePanel({ index, at, round }: { index: string; at?: string; round: number }) {
  const histogram = useLoad((signal) => loadChangeHistogram(index, signal), [index, round]);
  const stepping = useAction<void>();
  const step = (side: 'before' | 'after') => () =>
    stepping.run(async () => {
      const time = await neighbouringChange(index, side, at);
      if (time || side === 'after') travelTo(time);
    });

  const show = (loaded: ChangeHistogram) => {
    const total = loaded.counts.reduce((sum, count) => sum + count, 0);
    if (total === 0) return null;
    return (
      <section class="card padded stack" aria-label="History">
        <form class="row" onSubmit={submitting((fields) => travelTo(fields.at))}>
          <h2>{at ? 'As it stood at' : 'As it stands'}</h2>
          <Field name="at" label="Exact time" hint="now" value={at} />
          <span class="faint grow">UTC · {counted(total, 'change')} in all</span>
          <button type="button" onClick={step('before')}>
            ‹ Previous change
          </button>
          <button type="button" disabled={!at} onClick={step('after')}>
            Next change ›
          </button>
          <button type="button" disabled={!at} onClick={() => travelTo(undefined)}>
            Now
          </button>
        </form>
        <TimeSlider histogram={loaded} at={at} onMove={travelTo} />
        <Expired until={loaded.earliestTime} />
        <Failure error={stepping.error} />
      </section>
    );
  };
  // A key without the right to the history can still search the present.
  if (histogram.error) return <p class="faint">No history to show: {messageOf(histogram.error)}</p>;
  return <Loaded load={histogram}>{show}</Loaded>;
}
