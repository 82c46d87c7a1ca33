import { useEffect, useState } from 'preact/hooks';

export interface Load<Value> {
  /** The last one that arrived. It stays while the next is on its way, so that nothing flickers. */
  value?: Value;
  error?: unknown;
  isBusy: boolean;
  reload(): void;
}

/** Milliseconds between refreshes of a view that shows the cluster's state. */
export const REFRESH_MS = 3000;

/** Loads whenever `inputs` change, and abandons the load before. With `refreshMs` it also loads again and again. */
export function useLoad<Value>(
  load: (signal: AbortSignal) => Promise<Value>,
  inputs: unknown[],
  refreshMs?: number,
): Load<Value> {
  const [state, setState] = useState<Omit<Load<Value>, 'reload'>>({ isBusy: true });
  const [round, setRound] = useState(0);

  useEffect(() => {
    const abandon = new AbortController();
    let timer: number | undefined;
    const attempt = async (): Promise<void> => {
      const outcome = await load(abandon.signal).then(
        (value) => ({ value }),
        (error: unknown) => ({ error }),
      );
      if (abandon.signal.aborted) return;
      setState({ ...outcome, isBusy: false });
      if (refreshMs) timer = setTimeout(() => void attempt(), refreshMs);
    };
    setState(({ value }) => ({ value, isBusy: true }));
    void attempt();
    return () => {
      abandon.abort();
      clearTimeout(timer);
    };
  }, [...inputs, round]);

  return { ...state, reload: () => setRound((last) => last + 1) };
}
