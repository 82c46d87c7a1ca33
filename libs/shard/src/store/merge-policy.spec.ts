import { BUSY, chooseForcedMerge, chooseMerge, chooseRetirement, IDLE } from './merge-policy';

const segment = (rows, superseded = 0) => ({ rows, superseded, bytes: rows * 300 });

test('steady flushes keep few segments and rewrite each row only a few times', () => {
  let segments = [];
  let rewritten = 0;
  let most = 0;
  for (let flush = 0; flush < 2000; flush++) {
    segments.push(segment(400));
    for (let run; (run = chooseMerge(segments, BUSY));) {
      const rows = run.reduce((total, { rows }) => total + rows, 0);
      segments = segments.flatMap((other) =>
        other === run[0] ? segment(rows) : run.includes(other) ? [] : other,
      );
      rewritten += rows;
    }
    most = Math.max(most, segments.length);
  }
  expect(most).toBeLessThan(25);
  expect(rewritten / 800_000).toBeLessThan(6);
});

test('stale neighbours are merged, and a large clean segment is left alone', () => {
  const segments = [segment(900_000, 10), segment(1000, 900), segment(1000, 600)];
  expect(chooseMerge(segments, BUSY)).toEqual(segments.slice(1));
});

test('a forced merge joins no more than it must, and never past the size limit', () => {
  expect(chooseForcedMerge([segment(900), segment(20), segment(10)], 2)).toEqual([segment(20), segment(10)]);
  expect(chooseForcedMerge([segment(900_000), segment(900_000)], 1)).toBeUndefined();
  expect(chooseForcedMerge([segment(5), segment(5, 1)], Infinity)).toEqual([segment(5, 1)]);
});

test('history that was written in haste is packed at leisure, also where it is too large to join another', () => {
  const large = { history: true, rows: 900_000, bytes: 1, superseded: 0 };
  const segments = [
    { ...large, isLoose: false },
    { ...large, isLoose: true },
  ];
  expect(chooseMerge(segments, BUSY)).toBeUndefined();
  expect(chooseMerge(segments, IDLE)).toEqual([segments[1]]);
  expect(chooseForcedMerge(segments, 1)).toEqual([segments[1]]);
});

test('under writes a large segment with nothing current is retired, and small ones are joined before a stale one is rewritten', () => {
  const [stale, spent, crumb] = [segment(400_000, 390_000), segment(400_000, 400_000), segment(10, 10)];
  expect(chooseRetirement([crumb, stale, spent])).toEqual([spent]);
  expect(chooseRetirement([crumb, stale])).toBeUndefined();
  const flushed = Array.from({ length: 30 }, () => segment(30_000));
  expect(chooseMerge([segment(900_000, 800_000), ...flushed], BUSY)).toEqual(flushed.slice(0, 16));
});
