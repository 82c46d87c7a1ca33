import {
  aliasActions,
  create,
  DAY,
  given,
  on,
  rollOver,
  START,
  stream,
  streamTemplate,
} from '../testing/history';

const LOCK = 'index.history.locked_until';
const settings = { [LOCK]: '2031-04-06T06:00:00Z' };
const change = (settings) => on('update_settings', 'ledger', { settings });

test('a lock refuses every way of deleting, until its time', () => {
  const history = given(
    create('ledger', { settings }),
    create('other'),
    streamTemplate('logs', 'logs', { template: { settings } }),
    stream('logs'),
    rollOver('logs'),
  );
  const deletions = [
    on('delete_indices', 'ledger'),
    on('delete_indices', 'other,led*'),
    on('delete_indices', history.metadata.dataStreams.get('logs').indices[0]),
    aliasActions({ action: 'remove_index', indices: ['ledger'] }),
    { type: 'delete_data_streams', streams: { expression: 'logs' } },
  ];
  history.now = START + DAY - 1;
  for (const deletion of deletions)
    expect(history.refusalOf(deletion)).toMatch(
      /^history_locked_exception: .* before \[2031-04-06T06:00:00.000000Z/,
    );
  expect(history.index('other')).toBeDefined();

  history.now = START + DAY;
  history.when(deletions[0]);
  history.when(deletions.at(-1));
  expect([...history.metadata.indices.keys()]).toEqual(['other']);
});

test.each(['open_indices', 'close_indices'])('a lock can only be extended, after %s', (state) => {
  const history = given(create('ledger', { settings }), on(state, 'ledger'));
  for (const update of [
    { [LOCK]: '2031-04-06' },
    { [LOCK]: null },
    { 'index.history.*': null },
    { 'index.*': null },
  ])
    expect(history.refusalOf(change(update))).toContain('can only be extended');
  history.when(change({ [LOCK]: '2032-01-01' }));
  expect(history.refusalOf(change(settings))).toContain('must stay at [2032-01-01');
});

test.each(['now+1y', 'soon', '', '9'.repeat(18)])('[%s] is no time for a lock', (value) => {
  expect(given(create('ledger')).refusalOf(change({ [LOCK]: value }))).toContain('must be a date');
});
