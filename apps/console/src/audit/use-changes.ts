import { useEffect, useState } from 'preact/hooks';
import { request, url } from '../server/request';

/** Milliseconds between two looks at a busy index, and before another try after a failure. */
const PAUSE_MS = 1000;
/** Shorter than the minute after which proxies tend to drop a silent request. */
const WAIT = '25s';

interface Page {
  changes: unknown[];
  cursor: string;
}

interface Changes {
  /** Goes up after the index has changed. */
  round: number;
  isConnected: boolean;
}

/** Watches the change feed of an index while `isOn`. */
export function useChanges(index: string, isOn: boolean): Changes {
  const [state, setState] = useState<Changes>({ round: 0, isConnected: true });
  useEffect(() => {
    const stop = new AbortController();
    const { signal } = stop;
    const feed = (since: string, wait: string): Promise<Page> =>
      request(url`/${index}/_changes?since=${since}&wait=${wait}&size=1&_source=false`, { signal });

    // The cursor is taken before the round is announced, so no change falls between the two.
    const awaitChange = async (): Promise<void> => {
      let page = await feed('now', '0s');
      setState(({ round }) => ({ round: round + 1, isConnected: true }));
      while (page.changes.length === 0) page = await feed(page.cursor, WAIT);
    };
    const watch = async (): Promise<void> => {
      while (!signal.aborted) {
        const pause = new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
        await awaitChange().catch(() => setState(({ round }) => ({ round, isConnected: signal.aborted })));
        await pause;
      }
    };
    if (isOn) void watch();
    return () => stop.abort();
  }, [index, isOn]);
  return state;
}
