import { MergeScheduler } from './merge-scheduler';

it.each([
  [32, true, false],
  [33, true, true],
  [160, false, false],
  [161, false, true],
])('with %d latest segments, and searches %s, merges are pressing: %s', (count, isSearched, isPressing) => {
  const latest = Array.from({ length: count }, () => ({ supersessions: {} }));
  const history = Array.from({ length: 200 }, () => ({}));
  const { signal } = new AbortController();
  const scheduler = new MergeScheduler({ segments: [...history, ...latest] }, signal, () => isSearched);
  expect(scheduler.isPressing).toBe(isPressing);
});
