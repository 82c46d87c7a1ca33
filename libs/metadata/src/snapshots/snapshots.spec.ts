import { aliased, create, given, node, on, rollOver, START } from '../testing/history';
import { saveMetadata } from './saved-metadata';

const repository = (settings = {}) => ({
  type: 'put_repository',
  repository: { name: 'vault', type: 'fs', settings: { location: 'a', ...settings } },
});
const start = (snapshot, rest = {}) => ({ type: 'start_snapshot', repository: 'vault', snapshot, ...rest });
const template = {
  type: 'put_index_template',
  name: 'streams',
  template: {
    index_patterns: ['tide*'],
    composed_of: [],
    data_stream: { timestamp_field: { name: '@timestamp' } },
  },
};

function source() {
  return given(
    node('n'),
    repository(),
    template,
    aliased('ships', 'fleet'),
    create('ports', { settings: { 'index.number_of_shards': '2', 'index.refresh_interval': '5s' } }),
    { type: 'create_data_stream', name: 'tides' },
    { type: 'update_cluster_settings', persistent: { 'cluster.max_shards_per_node': '50' }, transient: {} },
  );
}

/** A command that restores a snapshot of all of `history`, with these shards of `ports`. */
function restore(order = {}, ports = [START, START], history = source()) {
  const running = history.when(start('s'));
  const saved = saveMetadata(history.metadata, running);
  const indices = saved.indices.map((index) => ({
    ...index,
    shards_until: index.index === 'ports' ? ports : [START],
  }));
  const snapshot = { repository: 'vault', snapshot: 's', uuid: running.uuid };
  return { type: 'start_restore', snapshot, saved: { ...saved, indices }, order };
}

const empty = () => given(node('n'), repository());
const namesIn = (event) => event.indices.map(({ index }) => index).sort();

describe('starting a snapshot', () => {
  it('resolves date math, aliases and data streams', () => {
    const event = source().when(start('<daily-{now/d}>', { indices: 'fleet,tide*' }));
    expect(event).toMatchObject({ snapshot: 'daily-2031.04.05', data_streams: ['tides'] });
    expect(namesIn(event)).toEqual(['.ds-tides-000001', 'ships']);
  });

  it.each([
    [start('Upper'), 'lowercase'],
    [start('_s'), 'invalid_snapshot_name_exception'],
    [start('s', { repository: 'none' }), 'repository_missing_exception'],
    [start('s', { metadata: { note: 'x'.repeat(1024) } }), '[metadata]'],
  ])('refuses %#', (command, problem) => expect(source().refusalOf(command)).toContain(problem));

  it('goes ahead without a shard only if it is partial', () => {
    const history = given(repository(), create('unplaced'));
    expect(history.refusalOf(start('s'))).toContain('[unplaced]');
    expect(history.when(start('s', { partial: true })).type).toBe('snapshot_started');
  });
});

describe('a restore', () => {
  it.each([
    [undefined, ['.ds-tides-000001', 'ports', 'ships']],
    ['*,-.*,-ships', ['.ds-tides-000001', 'ports']],
    ['-tides', ['ports', 'ships']],
    ['.ds-*', ['.ds-tides-000001']],
  ])('of %s takes %j', (indices, names) =>
    expect(namesIn(empty().when(restore({ indices })))).toEqual(names),
  );

  it('renames indices, data streams and aliases, and changes settings', () => {
    const history = empty();
    history.when(
      restore({
        rename: { pattern: '^(.+)$', replacement: 'old-$1' },
        renameAliases: { pattern: 'ee', replacement: 'oa' },
        indexSettings: { 'index.number_of_replicas': '0' },
        ignoreIndexSettings: ['index.*'],
      }),
    );
    expect(history.metadata.dataStreams.get('old-tides').indices).toEqual(['.ds-old-tides-000001']);
    expect(history.aliasesOf('old-ships')).toEqual([{ name: 'float' }]);
    expect(history.index('old-ports').definition.settings).not.toHaveProperty(['index.refresh_interval']);
    expect(history.index('old-ports')).toMatchObject({
      shardCount: 2,
      definition: { settings: { 'index.number_of_replicas': '0' } },
    });
  });

  it('keeps when and why an index was rolled over, under the names of the log', () => {
    const [rolled, history] = [source(), empty()];
    const { recorded_at: time } = rolled.when(rollOver('tides', { metConditions: { max_docs: 5 } }));
    const event = history.when(restore({ indices: 'tides' }, undefined, rolled));
    expect(event.indices.flatMap(({ rollovers }) => rollovers)).toEqual([
      ['tides', { time, met_conditions: { max_docs: 5 } }],
    ]);
    expect(history.index('.ds-tides-000001').rollovers).toEqual(rolled.index('.ds-tides-000001').rollovers);
  });

  it('brings the global state only when asked', () => {
    const [plain, whole] = [empty(), empty()];
    plain.when(restore());
    whole.when(restore({ includeGlobalState: true }));
    expect(plain.metadata.indexTemplates.size).toBe(0);
    expect([...whole.metadata.indexTemplates.keys()]).toEqual(['streams']);
    expect(whole.metadata.settings.persistent).toEqual({ 'cluster.max_shards_per_node': '50' });
  });

  it('replaces a closed index in one event, and keeps its aliases', () => {
    const history = given(node('n'), repository(), aliased('ships', 'afloat'), on('close_indices', 'ships'));
    const { uuid } = history.index('ships');
    expect(history.when(restore({ indices: 'ships' })).deleted_indices).toEqual([{ index: 'ships', uuid }]);
    expect(history.index('ships').uuid).not.toBe(uuid);
    expect(history.aliasesOf('ships')).toEqual([{ name: 'afloat' }, { name: 'fleet' }]);
  });

  it('does not replace an index whose history is locked', () => {
    const settings = { 'index.history.locked_until': '2040-01-01T00:00:00Z' };
    const history = given(
      node('n'),
      repository(),
      create('ships', { settings }),
      on('close_indices', 'ships'),
    );
    expect(history.refusalOf(restore({ indices: 'ships' }))).toContain('history_locked_exception');
  });

  it.each([
    [{ indices: 'boats' }, 'index_not_found_exception'],
    [{ rename: { pattern: '.+', replacement: 'one' } }, 'both be renamed'],
    [{ rename: { pattern: '(', replacement: '' } }, '[rename_pattern]'],
    [{ indices: 'ships', rename: { pattern: 's', replacement: 'S' } }, 'lowercase'],
    [{ indexSettings: { 'index.number_of_shards': '3' } }, '[index.number_of_shards]'],
    [{ asOf: START + 1 }, '[as_of]'],
  ])('refuses %j', (order, problem) => expect(empty().refusalOf(restore(order))).toContain(problem));

  it('takes an index that lacks a shard only if it is partial', () => {
    expect(empty().refusalOf(restore({}, [START, null]))).toContain('[partial]');
    expect(namesIn(empty().when(restore({ partial: true }, [START, null])))).toContain('ports');
  });

  it.each(['complete_filling', 'fail_restore'])('pins its snapshot and repository until %s', (type) => {
    const history = empty();
    const command = restore({ indices: 'ships' });
    const deletion = { type: 'start_snapshot_deletion', snapshots: [command.snapshot] };
    history.when(command);
    expect(history.refusalOf(deletion)).toContain('the restore of [ships]');
    expect(history.refusalOf({ type: 'delete_repositories', expression: '*' })).toContain('[ships]');
    expect(history.refusalOf(repository({ location: 'b' }))).toContain('[ships]');
    history.when(repository({ max_restore_bytes_per_sec: '1gb' }));
    history.when({ type, uuid: history.index('ships').uuid, failure: 'damaged' });
    history.when(deletion);
    history.when({ type: 'end_snapshot_deletion', snapshots: [command.snapshot] });
    expect(history.refusalOf(restore({ indices: 'ports' }))).toContain('snapshot_missing_exception');
  });
});
