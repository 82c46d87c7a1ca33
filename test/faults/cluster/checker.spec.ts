import { violationsIn } from './checker';
import { History } from './history';

const write = (value, version, start, outcome = 'acknowledged') => {
  return { id: 'a', value, version, expectedVersion: version - 1, outcome, start, end: start + 1 };
};
const read = (value, version, start) => ({ id: 'a', value, version, start, end: start + 1 });
const stored = (value, version, recordedAt = `t${version}`) => ({ value, version, recordedAt });

function kindsIn({ versions = [stored('x', 1), stored('y', 2)], ...recorded }) {
  const history = Object.assign(new History(), { writes: [write('x', 1, 0), write('y', 2, 10)] }, recorded);
  return violationsIn(history, new Map([['a', versions]])).map((violation) => violation.split(':')[0]);
}

it.each([
  [[], { reads: [read('x', 1, 10.5), read('y', 2, 10.5)], pastReads: [{ asOf: 't1', hits: ['a=x'] }] }],
  [[], { writes: [write('x', 1, 0), write('y', 2, 10, 'unknown'), write('z', 2, 10, 'conflict')] }],
  [['lost write'], { versions: [stored('x', 1)] }],
  [['doubled write'], { versions: [stored('x', 1), stored('y', 2), stored('y', 3)] }],
  [['time went back'], { versions: [stored('x', 1), stored('y', 2, 't0')] }],
  [['refused write applied'], { writes: [write('x', 1, 0), write('y', 2, 10, 'conflict')] }],
  [['false conflict'], { writes: [write('x', 1, 0), write('z', 2, 5, 'conflict'), write('y', 2, 10)] }],
  [['condition ignored'], { writes: [write('x', 1, 0), write('y', 1, 10, 'unknown')] }],
  [['stale read'], { reads: [read('x', 1, 20)] }],
  [['dirty read'], { reads: [read('z', 2, 20)] }],
  [['past changed'], { pastReads: [{ asOf: 't2', hits: ['a=x'] }] }],
])('finds %j', (kinds, recorded) => {
  expect(kindsIn(recorded)).toEqual(kinds);
});
