import { headOfEvent } from '../state/head';
import { decide } from './decide';

const event = (version, source) => ({
  seq_no: 7,
  epoch: 2,
  recorded_at: 1,
  id: 'a',
  version,
  source,
  op: source ? 'index' : 'delete',
});
const given = (current, target) => ({ head: current && headOfEvent(current), current, target });
const stored = given(event(3, '{"a":1.10,"o":{"x":1,"y":[1]}}'));
const deleted = given(event(2));
const absent = given();

function when(facts, write) {
  try {
    const change = decide({ id: 'a', ...write }, facts);
    return change ? [change.op, change.version, change.source?.text] : 'noop';
  } catch (error) {
    return `${error.type}: ${error.message}`;
  }
}

const conflict = (words) =>
  expect.stringMatching(new RegExp(`^version_conflict_engine_exception: .*${words}`));
const index = (precondition) => ({ action: 'index', source: '{ "n" : 1.0 }', precondition });
const indexed = (version) => ['index', version, '{"n":1.0}'];
const update = (doc, rest) => ({ action: 'update', doc, detectNoop: true, ...rest });
const revert = { action: 'revert', to: { version: 1 } };

test.each([
  ['a new id starts at 1', absent, index(), indexed(1)],
  ['versions run on after a delete', deleted, { ...index(), action: 'create' }, indexed(3)],
  [
    'create refuses a document that exists',
    stored,
    { ...index(), action: 'create' },
    conflict('already exists'),
  ],
  ['deleting a missing id is recorded', absent, { action: 'delete' }, ['delete', 1, undefined]],
  ['the right seq_no and term pass', stored, index({ kind: 'seq_no', seqNo: 7, primaryTerm: 2 }), indexed(4)],
  [
    'another term fails',
    stored,
    index({ kind: 'seq_no', seqNo: 7, primaryTerm: 1 }),
    conflict('primary term'),
  ],
  [
    'a seq_no against a tombstone says so',
    deleted,
    index({ kind: 'seq_no', seqNo: 7, primaryTerm: 2 }),
    conflict('deleted at'),
  ],
  [
    'an external version must rise',
    stored,
    index({ kind: 'external', version: 3 }),
    conflict('higher or equal'),
  ],
  ['also above a tombstone', deleted, index({ kind: 'external', version: 1 }), conflict('tombstone')],
  ['external_gte may repeat', stored, index({ kind: 'external_gte', version: 3 }), indexed(3)],
  ['versions stay exact past 2^53', given(event(2 ** 53 - 1, '{}')), index(), indexed(2n ** 53n)],
  ['the last version has no next', given(event(2n ** 63n - 1n, '{}')), index(), conflict('highest')],
  [
    'an update merges objects and replaces arrays',
    stored,
    update('{"o":{"y":[2]},"1":0}'),
    ['update', 4, '{"a":1.10,"o":{"x":1,"y":[2]},"1":0}'],
  ],
  ['an update that changes nothing is a no-op', stored, update('{"o":{"x":1}}'), 'noop'],
  [
    'unless that is switched off',
    stored,
    update('{}', { detectNoop: false }),
    ['update', 4, stored.current.source],
  ],
  [
    'an upsert takes the place of a deleted document',
    deleted,
    update('{"a":1}', { upsert: '{"b":2}' }),
    ['update', 3, '{"b":2}'],
  ],
  ['an update needs a document', deleted, update('{}'), expect.stringMatching(/^document_missing_exception/)],
  ['a revert undeletes', given(event(2), event(1, '{"old":1}')), revert, ['revert', 3, '{"old":1}']],
  [
    'a delete is no target for a revert',
    given(event(2, '{}'), event(1)),
    revert,
    expect.stringMatching(/^illegal_argument/),
  ],
  [
    'a source must be an object',
    absent,
    { action: 'index', source: '[1]' },
    expect.stringMatching(/^mapper_parsing/),
  ],
])('%s', (_, facts, write, outcome) => {
  expect(when(facts, write)).toEqual(outcome);
});
