import { NodeSettings } from '#platform';
import { sharedCacheSize } from './cache-size';

const GB = 1024 ** 3;
const SIZE = 'xpack.searchable.snapshot.shared_cache.size';

function gigabytesOf(role, diskGb, size?, headroom?) {
  const given = Object.entries({ [SIZE]: size, [`${SIZE}.max_headroom`]: headroom }).filter(
    ([, value]) => value,
  );
  return sharedCacheSize(new NodeSettings(given), [role], diskGb * GB) / GB;
}

it('takes most of a frozen node’s disk, and little of any other’s, unless it is told', () => {
  expect([gigabytesOf('data_frozen', 500), gigabytesOf('data_frozen', 5000)]).toEqual([450, 4900]);
  expect([gigabytesOf('data', 50), gigabytesOf('data', 5000)]).toEqual([5, 10]);
  expect([gigabytesOf('data', 200, '3gb'), gigabytesOf('data_frozen', 5000, '50%')]).toEqual([3, 2500]);
  expect(gigabytesOf('data', 200, '50%', '20gb')).toBe(180);
});

it('refuses an unfit size, and a headroom beside a fixed one', () => {
  for (const size of ['101%', 'x%', 'lots']) expect(() => gigabytesOf('data', 9, size)).toThrow(SIZE);
  expect(() => gigabytesOf('data', 9, '1gb', '1gb')).toThrow('percentage');
});
