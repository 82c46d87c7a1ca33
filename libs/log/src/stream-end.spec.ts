import { nanos } from 'nats';
import { isAuthoritative } from './stream-end';

const heard = (name, millisecondsAgo) => ({ name, active: nanos(millisecondsAgo) });

it.each([
  [
    'a leader that one follower answers',
    true,
    { leader: 'a', replicas: [heard('b', 900), heard('c', 60_000)] },
  ],
  ['a leader that is cut off', false, { leader: 'a', replicas: [heard('b', 2500), heard('c', 2600)] }],
  ['a leader that has heard nobody yet', false, { leader: 'a', replicas: [heard('b', 0), heard('c', 0)] }],
  ['a server that has no leader', false, { replicas: [heard('b', 1), heard('c', 1)] }],
  ['a follower', false, { leader: 'b', replicas: [heard('b', 1), heard('c', 1)] }],
])("whether to take a stream's end from %s: %s", (_, expected, cluster) => {
  expect(isAuthoritative({ cluster, config: { num_replicas: 3 } })).toBe(expected);
});
