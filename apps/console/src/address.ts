import { useEffect, useState } from 'preact/hooks';

export type Parameters = Partial<Record<string, string>>;

/** All that a view shows is in the fragment, such as `#/search?index=tickets&at=…`, so a link shows the same. */
export interface Address {
  view: string;
  parameters: Parameters;
}

export interface ViewProps {
  parameters: Parameters;
}

function currentAddress(): Address {
  const [, view, query] = /^#?\/?([^?]*)\??(.*)$/.exec(location.hash)!;
  return { view: view || 'search', parameters: Object.fromEntries(new URLSearchParams(query)) };
}

export function linkTo(view: string, parameters: Parameters = {}): string {
  const given = Object.entries(parameters).filter((entry): entry is [string, string] => Boolean(entry[1]));
  const query = new URLSearchParams(given).toString().replaceAll('%3A', ':');
  return `#/${view}${query && `?${query}`}`;
}

/** Changes some parameters of the present view. With `replace`, Back passes over the change. */
export function amendAddress(changes: Parameters, { replace = false } = {}): void {
  const { view, parameters } = currentAddress();
  const link = linkTo(view, { ...parameters, ...changes });
  if (replace) location.replace(link);
  else location.assign(link);
}

export function useAddress(): Address {
  const [address, setAddress] = useState(currentAddress);
  useEffect(() => {
    const follow = (): void => setAddress(currentAddress());
    follow();
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return address;
}
