import { counted } from '../parts/figures';
import { Failure } from '../parts/states';
import { request, url } from '../server/request';
import { useAction } from '../server/use-action';

type Verdict =
  | { valid: true; events: number; checkpoint: object }
  | { valid: false; problem: { shard?: number; seq_no?: number; reason: string } };

function Outcome({ index, verdict }: { index: string; verdict: Verdict }) {
  if (!verdict.valid) {
    const { shard, seq_no, reason } = verdict.problem;
    const place = [shard !== undefined && `shard ${shard}`, seq_no !== undefined && `event ${seq_no}`];
    return (
      <p class="notice bad" role="alert">
        <span>
          <strong>The history is not whole.</strong> {[...place, reason].filter(Boolean).join(', ')}
        </span>
      </p>
    );
  }
  const checkpoint = `data:application/json,${encodeURIComponent(JSON.stringify(verdict.checkpoint))}`;
  return (
    <p class="notice good" role="status">
      <span>
        <strong>Verified {counted(verdict.events, 'event')}.</strong> The log, the index and the Merkle roots
        agree. Keep the checkpoint elsewhere, to prove later that none of them changed.
      </span>
      <a href={checkpoint} download={`${index}-checkpoint.json`}>
        Save checkpoint
      </a>
    </p>
  );
}

/** The Verify button, and on a line of its own what came of it. */
export function Verification({ index }: { index: string }) {
  const { result, error, isBusy, run } = useAction<Verdict>();
  const verify = () => run(() => request(url`/${index}/_audit/verify`, { body: {} }));
  return (
    <>
      <button class="primary" onClick={verify}>
        {isBusy ? 'Verifying…' : 'Verify'}
      </button>
      {result && <Outcome index={index} verdict={result} />}
      <Failure error={error} />
    </>
  );
}
