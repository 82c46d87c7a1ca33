import { useState } from 'preact/hooks';

export interface Action<Result> {
  result?: Result;
  error?: unknown;
  isBusy: boolean;
  run(work: () => Promise<Result>): void;
}

/** The course of a request that the user asks for, one at a time. */
export function useAction<Result>(): Action<Result> {
  const [state, setState] = useState<Omit<Action<Result>, 'run'>>({ isBusy: false });
  const run = (work: () => Promise<Result>): void => {
    if (state.isBusy) return;
    setState({ isBusy: true });
    work().then(
      (result) => setState({ result, isBusy: false }),
      (error: unknown) => setState({ error, isBusy: false }),
    );
  };
  return { ...state, run };
}
