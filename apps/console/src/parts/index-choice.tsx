import type { ComponentChildren } from 'preact';
import { request } from '../server/request';
import { useLoad } from '../server/use-load';
import { Empty, Loaded } from './states';

type Resolved = Record<'indices' | 'aliases' | 'data_streams', { name: string }[]>;

async function loadNames(signal: AbortSignal): Promise<string[]> {
  const found = await request<Resolved>('/_resolve/index/*', { signal });
  return [...found.indices, ...found.data_streams, ...found.aliases].map(({ name }) => name);
}

interface IndexChoiceProps {
  /** Default: the first there is. */
  chosen?: string;
  onChoose: (index: string) => void;
  children: (index: string, picker: ComponentChildren) => ComponentChildren;
}

/** Settles which index a view shows, and gives the view a control with which to choose another. */
export function IndexChoice({ chosen, onChoose, children }: IndexChoiceProps) {
  const show = (names: string[]): ComponentChildren => {
    const index = chosen ?? names.at(0);
    if (index === undefined) {
      return (
        <Empty title="There is no index yet">
          Write a document, load a file with <code>annal import</code>, or look around a sample with{' '}
          <code>annal demo</code>.
        </Empty>
      );
    }
    return children(
      index,
      <select aria-label="Index" value={index} onChange={(event) => onChoose(event.currentTarget.value)}>
        {[...new Set([...names, index])].map((name) => (
          <option value={name}>{name}</option>
        ))}
      </select>,
    );
  };
  return <Loaded load={useLoad(loadNames, [])}>{show}</Loaded>;
}
