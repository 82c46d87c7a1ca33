import { useLayoutEffect, useState } from 'preact/hooks';

const STORAGE_NAME = 'annal-key';

interface KeyState {
  key?: string;
  /** Whether the server has refused a request for want of a good key. */
  isWanted: boolean;
}

let state: KeyState = { key: sessionStorage.getItem(STORAGE_NAME) ?? undefined, isWanted: false };
let onChange: ((state: KeyState) => void) | undefined;

function change(next: KeyState): void {
  state = next;
  onChange?.(state);
}

export function currentKey(): string | undefined {
  return state.key;
}

export function setKey(key: string | undefined): void {
  if (key) sessionStorage.setItem(STORAGE_NAME, key);
  else sessionStorage.removeItem(STORAGE_NAME);
  change({ key, isWanted: false });
}

export function askForKey(): void {
  change({ ...state, isWanted: true });
}

/** For the shell alone. */
export function useKey(): KeyState {
  const [shown, setShown] = useState(state);
  useLayoutEffect(() => {
    onChange = setShown;
  }, []);
  return shown;
}
