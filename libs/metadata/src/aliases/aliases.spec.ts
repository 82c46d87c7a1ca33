import {
  addAlias,
  aliasActions,
  aliased,
  create,
  given,
  removeAlias,
  stream,
  streamTemplate,
} from '../testing/history';

describe('alias actions', () => {
  it('swap in one event', () => {
    const event = given(aliased('blue', 'live'), create('green')).when(
      aliasActions(removeAlias('*', 'live'), addAlias('green', 'live')),
    );
    expect(event).toMatchObject({
      type: 'aliases_changed',
      removed: [{ target: 'blue', alias: 'live' }],
      added: [{ target: 'green', alias: { name: 'live' } }],
      deleted_indices: [],
    });
  });

  it('replace an index by an alias of its name', () => {
    const history = given(create('live'), create('green'));
    history.when(aliasActions(addAlias('green', 'live'), { action: 'remove_index', indices: ['live'] }));
    expect([...history.metadata.indices.keys()]).toEqual(['green']);
    expect(history.aliasesOf('green')).toEqual([{ name: 'live' }]);
  });

  it('move the write index, in whichever order', () => {
    const history = given(aliased('blue', { name: 'live', is_write_index: true }), create('green'));
    const promote = addAlias('green', 'live', { is_write_index: true });
    expect(history.refusalOf(aliasActions(promote))).toContain('more than one write index');
    expect(history.when(aliasActions(promote, addAlias('blue', 'live'))).added).toHaveLength(2);
  });

  it('miss an alias only if nothing else is done, or if it must exist', () => {
    const history = given(aliased('blue', 'live'));
    expect(history.refusalOf(aliasActions(removeAlias('blue', 'x')))).toMatch(/^aliases_not_found/);
    expect(history.when(aliasActions(removeAlias('blue', 'x', { mustExist: false })))).toBeUndefined();
    const strict = aliasActions(removeAlias('blue', 'live'), removeAlias('blue', 'x', { mustExist: true }));
    expect(history.refusalOf(strict)).toMatch(/^aliases_not_found/);
    expect(
      history.when(aliasActions(removeAlias('blue', 'l*'), removeAlias('blue', 'x'))).removed,
    ).toHaveLength(1);
  });

  it.each([
    [addAlias('blue', 'ticks'), /^invalid_alias_name/],
    [addAlias('blue', 'a b'), /^invalid_alias_name/],
    [addAlias('live', 'other'), /is an alias/],
    [addAlias('gone*', 'other'), /^index_not_found/],
    [addAlias('ticks', 'live'), /both indices and data streams/],
    [addAlias('*', 'other'), /both indices and data streams/],
    [addAlias('.ds-ticks-000001', 'other'), /backs the data stream/],
    [addAlias('ticks', 'other', { search_routing: '1' }), /cannot have routing/],
    [addAlias('blue', 'other', { index_routing: '1,2' }), /only one/],
    [addAlias('green', 'live', { is_hidden: true }), /is_hidden/],
    [addAlias('blue', 'other', { filter: { no_such_query: {} } }), /^illegal_argument.*filter/],
    [{ action: 'remove_index', indices: ['.ds-ticks-000001'] }, /write index/],
  ])('refuse %j', (action, refusal) => {
    const history = given(
      aliased('blue', 'live'),
      create('green'),
      streamTemplate('t', 'ticks'),
      stream('ticks'),
    );
    expect(history.refusalOf(aliasActions(addAlias('green', 'fine'), action))).toMatch(refusal);
  });
});
