import { aliased, clusterSettings, create, given, node, on, START, template } from '../testing/history';

const keyword = (name) => ({ properties: { [name]: { type: 'keyword' } } });
const settingsOn = (expression, settings, rest = {}) =>
  on('update_settings', expression, { settings, ...rest });

describe('creating an index', () => {
  it('records every fact that a replay needs in one event', () => {
    const event = given(node('a')).when(
      create('parcels', { mappings: keyword('code'), aliases: [{ name: 'post' }] }),
    );
    expect(event).toEqual({
      type: 'index_created',
      recorded_at: START + 1,
      actor: null,
      command: 'c2',
      index: 'parcels',
      uuid: expect.stringMatching(/^[\w-]{22}$/),
      provided_name: 'parcels',
      created_at: START + 1,
      routing_shards: 1024,
      primaries: ['a'],
      aliases: [{ name: 'post' }],
      definition: {
        version: 1,
        state: 'open',
        mappings: keyword('code'),
        settings: {
          'index.number_of_replicas': '1',
          'index.routing.allocation.include._tier_preference': 'data_content',
          'index.number_of_shards': '1',
        },
      },
    });
  });

  it('stamps above the last event when the clock has gone back', () => {
    const history = given(create('a'));
    history.now -= 5_000_000;
    expect(history.when(create('b')).recorded_at).toBe(START + 1);
  });

  it('gives a name that is used again a new uuid', () => {
    const history = given(create('a'));
    const { uuid } = history.index('a');
    history.when(on('delete_indices', 'a'));
    expect(history.when(create('a')).uuid).not.toBe(uuid);
    expect(history.metadata.graveyard).toEqual([uuid]);
  });

  it.each(['Upper', '_a', '-a', 'a b', 'a:b', 'a*', '..', 'é'.repeat(128), 'post'])(
    'refuses the name %s',
    (name) => {
      expect(given(aliased('parcels', 'post')).refusalOf(create(name))).toMatch(
        /^invalid_index_name_exception/,
      );
    },
  );

  it.each([
    [{ 'index.number_of_shards': '0' }, /^illegal_argument.*number_of_shards/],
    [{ 'index.number_of_shards': '3', 'index.number_of_routing_shards': '4' }, /multiple/],
    [{ 'index.routing_partition_size': '2' }, /_routing/],
    [{ 'index.sort.field': 'code' }, /^settings_exception.*index.sort.field/],
    [{ 'index.default_pipeline': 'tidy' }, /does not support.*default_pipeline/],
  ])('refuses the settings %j', (settings, refusal) => {
    expect(given().refusalOf(create('a', { settings }))).toMatch(refusal);
  });

  it('keeps to the limit on shards', () => {
    const history = given(clusterSettings({ 'cluster.max_shards_per_node': '1' }), create('a'));
    expect(history.refusalOf(create('b'))).toMatch(/^validation_exception/);
  });
});

describe('creating an index for a write', () => {
  const write = (name) => ({ type: 'auto_create', name });

  it('does nothing for the second of two writers', () => {
    expect(given(write('a')).when(write('a'))).toBeUndefined();
  });

  it('follows the first fitting rule of action.auto_create_index, unless the template decides', () => {
    const history = given(
      clusterSettings({ 'action.auto_create_index': '-depot-old*,+depot-*' }),
      template('vans', 'van-*', { allow_auto_create: true }),
    );
    expect(history.when(write('depot-1')).index).toBe('depot-1');
    expect(history.when(write('van-1')).index).toBe('van-1');
    expect(history.refusalOf(write('depot-old-1'))).toMatch(/^index_not_found/);
    expect(history.refusalOf(write('other'))).toMatch(/^index_not_found/);
  });

  it('refuses a rollover alias with a first index that fits the template', () => {
    const settings = { 'index.lifecycle.rollover_alias': 'scans' };
    const history = given(template('scans', 'scan-log-*', { template: { settings } }));
    expect(history.refusalOf(write('scans'))).toContain(
      'PUT /scan-log-000001 {"aliases":{"scans":{"is_write_index":true}}}',
    );
  });
});

describe('changing a definition', () => {
  it('raises its version with each change, and only then', () => {
    const history = given(create('a'));
    const { uuid } = history.index('a');
    const dynamic = { type: 'add_dynamic_mappings', uuid, mappings: keyword('code') };
    expect(history.when(dynamic).indices).toEqual([
      { index: 'a', uuid, version: 2, mappings: keyword('code') },
    ]);
    expect(history.when(dynamic)).toBeUndefined();
    expect(history.when(on('close_indices', 'a')).indices).toEqual([
      { index: 'a', uuid, version: 3, state: 'close' },
    ]);
    expect(history.when(on('close_indices', 'a'))).toBeUndefined();
  });

  it('changes no index when the mapping conflicts with one of them', () => {
    const history = given(create('a'), create('b', { mappings: { properties: { code: { type: 'long' } } } }));
    expect(history.refusalOf(on('put_mappings', 'a,b', { mappings: keyword('code') }))).toMatch(
      /^illegal_argument/,
    );
    expect(history.index('a').definition.version).toBe(1);
  });

  it('takes static settings only while closed, and final ones never', () => {
    const history = given(create('a'));
    const analyzer = { 'index.analysis.analyzer.plain.tokenizer': 'standard' };
    expect(history.refusalOf(settingsOn('a', analyzer))).toContain('_close');
    history.when(on('close_indices', 'a'));
    expect(history.when(settingsOn('a', analyzer)).type).toBe('settings_changed');
    expect(history.refusalOf(settingsOn('a', { 'index.number_of_shards': '2' }))).toContain('final');
  });

  it('keeps an analyzer that a field uses', () => {
    const settings = { 'index.analysis.analyzer.plain.tokenizer': 'standard' };
    const mappings = { properties: { note: { type: 'text', analyzer: 'plain' } } };
    const history = given(create('a', { settings, mappings }), on('close_indices', 'a'));
    expect(history.refusalOf(settingsOn('a', { 'index.analysis.*': null }))).toContain('plain');
  });

  it('resets by pattern, and preserves existing values when asked', () => {
    const history = given(create('a', { settings: { 'index.priority': '3', 'index.max_ngram_diff': '2' } }));
    history.when(
      settingsOn('a', { 'index.priority': '9', 'index.hidden': 'false' }, { preserveExisting: true }),
    );
    history.when(settingsOn('a', { 'index.max_*': null, 'index.number_*': null }));
    expect(history.index('a').definition.settings).toEqual({
      'index.hidden': 'false',
      'index.number_of_replicas': '1',
      'index.number_of_shards': '1',
      'index.priority': '3',
      'index.routing.allocation.include._tier_preference': 'data_content',
    });
  });
});

describe('blocks', () => {
  it('let a read-only index change nothing but its blocks', () => {
    const history = given(create('a'), on('add_block', 'a', { block: 'read_only' }));
    for (const command of [
      on('delete_indices', 'a'),
      on('close_indices', 'a'),
      settingsOn('a', { 'index.priority': '2' }),
    ]) {
      expect(history.refusalOf(command)).toMatch(/^cluster_block_exception/);
    }
    history.when(settingsOn('a', { 'index.blocks.*': null, 'index.blocks.read_only_allow_delete': 'true' }));
    expect(history.when(on('delete_indices', 'a')).type).toBe('index_deleted');
  });

  it('let a read-only cluster change nothing until the block is lifted', () => {
    const history = given(clusterSettings({ 'cluster.blocks.read_only': 'true' }));
    expect(history.refusalOf(create('a'))).toMatch(/^cluster_block_exception/);
    expect(history.refusalOf(clusterSettings({ 'search.max_buckets': '5' }))).toMatch(
      /^cluster_block_exception/,
    );
    history.when(clusterSettings({ 'cluster.blocks.read_only': null, 'search.max_buckets': '5' }));
    expect(history.when(create('a')).type).toBe('index_created');
  });

  it('include the demand for exact names in a deletion', () => {
    const history = given(create('a'), clusterSettings({ 'action.destructive_requires_name': 'true' }));
    expect(history.refusalOf(on('delete_indices', '*'))).toContain('destructive_requires_name');
  });
});
