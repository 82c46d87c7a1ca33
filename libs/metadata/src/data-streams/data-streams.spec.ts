import { aliased, create, given, on, rollOver, stream, streamTemplate } from '../testing/history';

const stamped = { mappings: { properties: { '@timestamp': { type: 'date' } } } };
const modify = (...actions) => ({
  type: 'modify_data_streams',
  actions: actions.map(([verb, index]) => ({ action: `${verb}_backing_index`, dataStream: 'ticks', index })),
});
const ticks = (...commands) => given(streamTemplate('t', 'ticks*'), stream('ticks'), ...commands);
const backing = (history, name = 'ticks') => history.metadata.dataStreams.get(name).indices;

describe('a data stream', () => {
  it('begins with a hidden index that requires the timestamp, and takes the aliases and lifecycle for itself', () => {
    const content = { aliases: [{ name: 'clocks' }], lifecycle: { data_retention: '7d' } };
    const history = given(streamTemplate('t', 'ticks*', { template: content }), {
      type: 'auto_create',
      name: 'ticks',
    });
    expect(history.index('.ds-ticks-000001').definition).toMatchObject({
      settings: { 'index.hidden': 'true' },
      mappings: { ...stamped.mappings, _data_stream_timestamp: { enabled: true } },
    });
    expect(history.aliasesOf('.ds-ticks-000001')).toEqual([]);
    expect(history.aliasesOf('ticks')).toEqual([{ name: 'clocks' }]);
    expect(history.metadata.dataStreams.get('ticks').lifecycle).toEqual({ data_retention: '7d' });
  });

  it('loses an old index that is deleted, and is deleted with the rest', () => {
    const history = ticks(rollOver('ticks'), on('delete_indices', '.ds-ticks-000001'));
    expect(backing(history)).toEqual(['.ds-ticks-000002']);
    history.when({ type: 'delete_data_streams', streams: { expression: '*' } });
    expect(history.metadata.indices.size + history.metadata.dataStreams.size).toBe(0);
  });

  it('adopts and releases indices', () => {
    const history = ticks(rollOver('ticks'), create('old', stamped));
    history.when(modify(['add', 'old'], ['remove', '.ds-ticks-000001']));
    expect(backing(history)).toEqual(['old', '.ds-ticks-000002']);
    expect(history.index('old').definition.settings['index.hidden']).toBe('true');
    expect(history.index('.ds-ticks-000001').definition.settings['index.hidden']).toBeUndefined();
  });

  it('is made of an alias, with the write index last', () => {
    const history = given(
      create('b', { ...stamped, aliases: [{ name: 'ticks', is_write_index: true }] }),
      create('a', { ...stamped, aliases: [{ name: 'ticks' }] }),
      streamTemplate('t', 'ticks*'),
      { type: 'migrate_alias', name: 'ticks' },
      rollOver('ticks'),
    );
    expect(backing(history)).toEqual(['a', 'b', '.ds-ticks-000002']);
    expect(history.aliasesOf('a')).toEqual([]);
  });

  it.each([
    [stream('ticks'), /^resource_already_exists/],
    [stream('tocks'), /no index template/],
    [create('ticks-2'), /only makes data streams/],
    [on('delete_indices', '.ds-ticks-000001'), /write index/],
    [on('close_indices', '.ds-ticks-000001'), /write index/],
    [on('delete_indices', 'ticks'), /^index_not_found/],
    [modify(['remove', '.ds-ticks-000001']), /write index/],
    [modify(['add', 'plain']), /alias/],
    [{ type: 'migrate_alias', name: 'ticks-alias' }, /timestamp/],
    [{ type: 'delete_data_streams', streams: { expression: 'plain' } }, /not a data stream/],
    [rollOver('ticks', { newIndex: 'next' }), /change its template/],
  ])('refuses %j', (command, refusal) => {
    expect(ticks(aliased('plain', 'ticks-alias')).refusalOf(command)).toMatch(refusal);
  });
});
