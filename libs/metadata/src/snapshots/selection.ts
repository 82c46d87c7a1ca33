import { type Expression, isPicked, termsOf } from '../names/expression';
import type { IndicesOptions } from '../names/indices-options';
import { indexNotFound } from '../names/name-errors';
import { plainNamesIn } from './lookup';
import type { SavedDataStream, SavedIndex } from './saved-metadata';

/** By default wildcards find all that a snapshot has, closed and hidden too. */
export type SelectionOptions = Pick<
  IndicesOptions,
  'ignoreUnavailable' | 'allowNoIndices' | 'expandWildcards'
>;

/**
 * The indices and data streams of a snapshot that an expression picks. An index brings its generations. A stream brings its backing indices, and
 * without it they are found only by a name or a pattern that begins as theirs do.
 */
export function selectSaved<Index extends SavedIndex>(
  saved: { indices: Index[]; data_streams: SavedDataStream[] },
  expression: Expression,
  options: SelectionOptions,
): { indices: Index[]; data_streams: SavedDataStream[] } {
  const given = termsOf(expression);
  const terms = given.every((term) => term.startsWith('-')) ? ['*', ...given] : given;
  const names = [...saved.indices.map(({ index }) => index), ...saved.data_streams.map((s) => s.data_stream)];
  const missing = plainNamesIn(terms).find((name) => !names.includes(name) && !name.startsWith('-'));
  if (missing !== undefined && !options.ignoreUnavailable)
    throw indexNotFound(missing, 'the snapshot does not have it');

  const { expandWildcards: targets = ['open', 'closed', 'hidden'] } = options;
  const isExpanded = (name: string, isOpen: boolean, isHidden: boolean): boolean =>
    terms.includes(name) ||
    (targets.includes(isOpen ? 'open' : 'closed') && (!isHidden || targets.includes('hidden')));
  const streams = saved.data_streams.filter(
    ({ data_stream: name, hidden }) => isPicked(terms, name) && isExpanded(name, true, hidden),
  );
  const brought = new Set(streams.flatMap((stream) => stream.backing_indices));
  const backing = new Set(saved.data_streams.flatMap((stream) => stream.backing_indices));
  const narrowTerms = terms.filter((term) => term !== '_all' && !term.startsWith('*'));
  const picked = saved.indices.filter(({ index, definition: { state, settings } }) => {
    if (brought.has(index)) return true;
    const isHidden = settings['index.hidden'] === 'true';
    return (
      isPicked(backing.has(index) ? narrowTerms : terms, index) &&
      isExpanded(index, state === 'open', isHidden)
    );
  });
  const parents = new Set(picked.map(({ uuid }) => uuid));
  const indices = saved.indices.filter(
    (index) => picked.includes(index) || parents.has(index.generation?.parent ?? ''),
  );
  if (indices.length === 0 && options.allowNoIndices === false) {
    throw indexNotFound(given.join(), 'nothing in the snapshot fits');
  }
  return { indices, data_streams: streams };
}
