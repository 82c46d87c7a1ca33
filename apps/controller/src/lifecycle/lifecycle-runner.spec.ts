import { HOUR, MINUTE, Simulation, START } from './testing/simulation';

const FIRST = 'tides-000001';
const SECOND = 'tides-000002';
const BACKING = '.ds-gauges-000001';

let sim;

beforeEach(async () => {
  sim = await Simulation.start();
});

afterEach(() => sim.close());

async function bootstrap(phases, settings = {}) {
  await sim.putPolicy('p', phases);
  const managed = { 'index.lifecycle.name': 'p', 'index.lifecycle.rollover_alias': 'tides', ...settings };
  const template = { index_patterns: ['tides-*'], composed_of: [], template: { settings: managed } };
  await sim.do({ type: 'put_index_template', name: 'tides', template });
  await sim.do({ type: 'create_index', name: FIRST, aliases: [{ name: 'tides', is_write_index: true }] });
}

async function plain(phases, settings = {}, name = 'solo') {
  await sim.putPolicy('p', phases);
  await sim.do({ type: 'create_index', name, settings: { 'index.lifecycle.name': 'p', ...settings } });
}

async function stream(content) {
  const data_stream = { timestamp_field: { name: '@timestamp' } };
  const template = { index_patterns: ['gauges'], composed_of: [], data_stream, template: content };
  await sim.do({ type: 'put_index_template', name: 'gauges', template });
  await sim.do({ type: 'create_data_stream', name: 'gauges' });
}

const rollingAt = (rollover) => ({ hot: { actions: { rollover } } });
const deletingAt = (min_age) => ({ delete: { min_age, actions: { delete: {} } } });

describe('a whole life', () => {
  const STEPS = [
    'settings_changed hot/set_priority',
    'lifecycle_stepped hot/check-rollover-ready',
    'rolled_over hot/attempt-rollover',
    'settings_changed hot/set-indexing-complete',
    'settings_changed warm/allocate',
    'lifecycle_stepped warm/check-allocation',
    'settings_changed warm/migrate',
    'lifecycle_stepped warm/check-migration',
    'lifecycle_stepped warm/branch-check-prerequisites',
    'lifecycle_stepped warm/check-not-write-index',
    'settings_changed warm/readonly',
    'index_created warm/shrink',
    'index_replaced warm/aliases',
    'lifecycle_stepped warm/check-not-write-index',
    'lifecycle_stepped warm/forcemerge',
    'lifecycle_stepped cold/check-not-write-index',
    'lifecycle_stepped cold/readonly',
    'settings_changed cold/migrate',
    'lifecycle_stepped cold/check-migration',
    'index_deleted delete/delete',
  ];
  /** The steps, the entries into four phases, and the second index's entry and first step. */
  const EVENTS = STEPS.length + 4 + 2;

  async function live() {
    const warm = {
      allocate: { number_of_replicas: 0 },
      shrink: { number_of_shards: 2 },
      forcemerge: { max_num_segments: 1 },
    };
    await bootstrap(
      {
        hot: { actions: { rollover: { max_docs: 10 }, set_priority: { priority: 9 } } },
        warm: { min_age: '1m', actions: warm },
        cold: { min_age: '2m', actions: { readonly: {} } },
        ...deletingAt('3m'),
      },
      { 'index.number_of_shards': '4' },
    );
    await sim.grow(FIRST, 3);
    await sim.pass(MINUTE + 1);
    await sim.fillCopies();
    await sim.pass(2 * MINUTE);
    const events = (await sim.events()).filter(({ actor }) => actor === 'lifecycle');
    const steps = events
      .filter(({ lifecycle_step: step }) => step?.index.endsWith(FIRST))
      .map(({ type, lifecycle_step: step }) => `${type} ${step.phase}/${step.name}`);
    return { steps, events: events.length, left: sim.names(), streams: (await sim.log.listIndices()).length };
  }

  const WHOLE = { steps: STEPS, events: EVENTS, left: [SECOND] };

  it('is one event for each step, with its effect', async () => {
    expect(await live()).toEqual({ ...WHOLE, streams: 1 });
    expect(sim.merges).toEqual([expect.stringMatching(/^shrink-\w{4}-tides-000001$/)]);
  });

  it.each([false, true])('is the same after a kill at any event (landed: %s)', async (lands) => {
    for (let countdown = 0; countdown < EVENTS; countdown++) {
      await sim.close();
      sim = await Simulation.start();
      sim.kill = { countdown, lands };
      expect({ ...(await live()), kills: sim.kills, countdown }).toMatchObject({
        ...WHOLE,
        kills: 1,
        countdown,
      });
    }
  });

  it('is the same with two controllers at work', async () => {
    await sim.addController();
    expect(await live()).toMatchObject(WHOLE);
  });
});

describe('rollover', () => {
  it('counts min_age from the rollover, and enters the phase when it is due', async () => {
    await bootstrap({ ...rollingAt({ max_age: '1h' }), warm: { min_age: '2s', actions: {} } });
    await sim.grow(FIRST, 1);
    expect(sim.explain(FIRST).next_phase).toEqual({ phase: 'warm', min_age: '2s', counts_from: 'rollover' });
    await sim.pass(HOUR - 1);
    expect(sim.names()).toEqual([FIRST]);
    await sim.pass(2);
    const { lifecycle_date_millis: rolledAt, next_phase: next } = sim.explain(FIRST);
    expect(rolledAt - START).toBeGreaterThanOrEqual(HOUR);
    expect(next.due_millis).toBe(rolledAt + 2000);
    await sim.pass(1998);
    expect(sim.stepOf(FIRST)).toBe('hot/complete/complete');
    await sim.pass(3);
    expect(sim.stepOf(FIRST)).toBe('warm/complete/complete');
  });

  it('asks the shards nothing while nothing happens to the index', async () => {
    await bootstrap(rollingAt({ max_docs: 10 }));
    const before = sim.measurements;
    await sim.do({ type: 'create_index', name: 'unrelated' });
    await sim.pass(HOUR);
    expect(sim.measurements).toBe(before);
  });

  it('leaves an empty index until its first document', async () => {
    await bootstrap(rollingAt({ max_age: '1m' }));
    await sim.pass(5 * MINUTE);
    expect(sim.explain(FIRST).step_info.message).toContain('min_docs: 1');
    await sim.grow(FIRST, 1);
    expect(sim.names()).toEqual([FIRST, SECOND]);
  });

  it('rolls an empty index over with min_docs: 0', async () => {
    await bootstrap(rollingAt({ max_age: '1m', min_docs: 0 }));
    await sim.pass(MINUTE + 1);
    expect(sim.names()).toEqual([FIRST, SECOND]);
  });

  it('rolls an empty index over once the cluster setting allows it', async () => {
    await bootstrap(rollingAt({ max_age: '1m' }));
    await sim.pass(2 * MINUTE);
    const persistent = { 'indices.lifecycle.rollover.only_if_has_documents': 'false' };
    await sim.do({ type: 'update_cluster_settings', persistent, transient: {} });
    expect(sim.names()).toEqual([FIRST, SECOND]);
  });

  it.each([
    [{ max_age: '9d' }, 200_000_000],
    [{ max_primary_shard_docs: 900_000_000 }, 200_000_000],
    [{ max_primary_shard_docs: 7 }, 7],
    [{ max_size: '1000b' }, 10],
    [{ max_primary_shard_size: '2000b' }, 20],
    [{ max_docs: 5, min_size: '3000b' }, 30],
  ])('with %j rolls over at %d documents', async (conditions, documents) => {
    await bootstrap(rollingAt(conditions));
    await sim.grow(FIRST, documents - 1);
    expect(sim.names()).toEqual([FIRST]);
    await sim.grow(FIRST, documents);
    expect(sim.names()).toEqual([FIRST, SECOND]);
  });

  it('goes on after a rollover by hand, or with indexing_complete', async () => {
    await bootstrap({ ...rollingAt({ max_docs: 10 }), ...deletingAt('1m') });
    await sim.do({ type: 'roll_over', name: 'tides' });
    await sim.do({
      type: 'create_index',
      name: 'tides-old',
      settings: { 'index.lifecycle.indexing_complete': 'true' },
    });
    await sim.pass(MINUTE + 1);
    expect(sim.names()).toEqual([SECOND]);
  });

  it('lets writes that were under way land before it blocks the old index', async () => {
    await bootstrap({ hot: { actions: { rollover: { max_docs: 1 }, readonly: {} } } });
    await sim.grow(FIRST, 1);
    expect(sim.index(FIRST).definition.settings['index.blocks.write']).toBeUndefined();
    await sim.pass(1001);
    expect(sim.index(FIRST).definition.settings['index.blocks.write']).toBe('true');
  });
});

describe('an index that is stuck', () => {
  it('records a failure once, says how to mend it, and goes on when it is mended', async () => {
    await plain(rollingAt({ max_docs: 1 }), {}, FIRST);
    await sim.pass(10 * MINUTE);
    expect(sim.explain(FIRST)).toMatchObject({
      step: 'ERROR',
      failed_step: 'check-rollover-ready',
      step_info: {
        type: 'illegal_argument_exception',
        reason: expect.stringContaining('PUT /tides-000001/_settings'),
      },
    });
    expect((await sim.events()).filter(({ type }) => type === 'lifecycle_failed')).toHaveLength(1);
    await sim.set(FIRST, { 'index.lifecycle.rollover_alias': 'tides' });
    expect(sim.explain(FIRST).step_info.reason).toContain('PUT /tides-000001/_alias/tides');
    await sim.do({
      type: 'update_aliases',
      actions: [{ action: 'add', indices: [FIRST], aliases: [{ name: 'tides' }] }],
    });
    expect(sim.stepOf(FIRST)).toBe('hot/rollover/check-rollover-ready');
  });

  it('rolls over once the next name is free', async () => {
    await bootstrap(rollingAt({ max_docs: 1 }));
    await sim.do({ type: 'create_index', name: SECOND, settings: { 'index.lifecycle.name': '' } });
    await sim.grow(FIRST, 1);
    expect(sim.explain(FIRST).step_info.type).toBe('resource_already_exists_exception');
    await sim.do({ type: 'delete_indices', target: { expression: SECOND } });
    expect(sim.stepOf(FIRST)).toBe('hot/complete/complete');
  });

  it('waits for a policy that does not exist yet', async () => {
    await sim.do({ type: 'create_index', name: 'solo', settings: { 'index.lifecycle.name': 'p' } });
    expect(sim.explain('solo').step_info.advice).toContain('PUT /_ilm/policy/p');
    await sim.putPolicy('p', deletingAt('0ms'));
    expect(sim.names()).toEqual([]);
  });

  it('waits for a node that fits its filters', async () => {
    await plain({
      warm: { actions: { allocate: { require: { shelf: 'low*' } }, migrate: { enabled: false } } },
    });
    expect(sim.explain('solo').step_info.advice).toContain('require.shelf=low*');
    await sim.do({
      type: 'register_node',
      node: { name: 'n1', roles: ['data'], attributes: { shelf: 'lowest' } },
    });
    expect(sim.stepOf('solo')).toBe('warm/complete/complete');
    expect(sim.index('solo').definition.settings['index.routing.allocation.include._tier_preference']).toBe(
      'data_content',
    );
  });

  it.each([
    ['index.lifecycle.hold', 'true', () => sim.set('solo', { 'index.lifecycle.hold': null })],
    ['index.lifecycle.skip', 'true', () => sim.set('solo', { 'index.lifecycle.skip': null })],
    ['index.history.locked_until', '2031-04-05T06:10:00Z', () => sim.pass(9 * MINUTE)],
  ])('is not deleted under %s', async (setting, value, release) => {
    await plain(deletingAt('1m'), { [setting]: value });
    await sim.pass(2 * MINUTE);
    expect(sim.explain('solo').step_info.message).toContain(setting);
    await release();
    expect(sim.names()).toEqual([]);
  });
});

describe('a policy that changes', () => {
  it('reaches an index at once if its phase keeps the same steps, and otherwise with the next phase', async () => {
    await bootstrap(rollingAt({ max_docs: 100 }));
    await sim.grow(FIRST, 50);
    await sim.putPolicy('p', { hot: { actions: {} }, warm: { actions: {} } });
    expect(sim.explain(FIRST).phase_execution).toMatchObject({ version: 1 });
    await sim.putPolicy('p', { ...rollingAt({ max_docs: 50 }), cold: { actions: {} } });
    expect(sim.explain(FIRST)).toMatchObject({ phase: 'cold', phase_execution: { version: 3 } });
  });

  it('starts over after the index was taken off it', async () => {
    await plain({ cold: { actions: {} } });
    await sim.set('solo', { 'index.lifecycle.name': null });
    await sim.putPolicy('p', { warm: { actions: {} } });
    await sim.set('solo', { 'index.lifecycle.name': 'p' });
    expect(sim.stepOf('solo')).toBe('warm/complete/complete');
  });
});

describe('ages', () => {
  it.each([
    ['solo', { 'index.lifecycle.origination_date': String(START - 6 * HOUR) }],
    ['solo-2031.04.05-7', { 'index.lifecycle.parse_origination_date': 'true' }],
  ])('of %s count from its origination date', async (name, settings) => {
    await plain(deletingAt('361m'), settings, name);
    expect(sim.explain(name)).toMatchObject({
      age: '6h',
      next_phase: { due: '2031-04-05T06:01:00.000000Z' },
    });
    await sim.pass(MINUTE);
    expect(sim.names()).toEqual([]);
  });
});

describe('shrink', () => {
  const shrinking = (shrink) => plain({ warm: { actions: { shrink } } }, { 'index.number_of_shards': '6' });

  it('copies again if the source may have taken writes meanwhile', async () => {
    await shrinking({ number_of_shards: 3, allow_write_after_shrink: true });
    const { shrink_index_name: stale } = sim.explain('solo');
    await sim.set('solo', { 'index.blocks.write': 'false' });
    await sim.fillCopies();
    await sim.fillCopies();
    const [copy, ...others] = sim.names();
    expect(others).toEqual([]);
    expect(copy).not.toBe(stale);
    expect([...sim.index(copy).aliases.keys()]).toEqual(['solo']);
    expect(sim.index(copy).definition.settings['index.blocks.write']).toBeUndefined();
    expect(sim.index(copy).definition.settings['index.hidden']).toBeUndefined();
  });

  it('picks the fewest shards that keep under a size', async () => {
    sim.figures.set('solo', { documents: 1, bytes: 400 });
    await shrinking({ max_primary_shard_size: '1kb' });
    await sim.fillCopies();
    expect(sim.index(sim.names()[0]).shardCount).toBe(3);
  });

  it('fails on a count that is no factor, and is passed over for the same count', async () => {
    await shrinking({ number_of_shards: 4 });
    expect(sim.explain('solo').step_info.reason).toContain('a factor of 6');
    await sim.putPolicy('p', { warm: { actions: { shrink: { number_of_shards: 6 } } } });
    expect(sim.stepOf('solo')).toBe('warm/complete/complete');
  });
});

describe('a data stream', () => {
  it('rolls over by itself and drops what is past its retention, also while _ilm is stopped', async () => {
    await sim.ask({ type: 'set_mode', stopped: true });
    await stream({ lifecycle: { data_retention: '3h' } });
    await sim.grow(BACKING, 1);
    await sim.pass(2 * HOUR);
    expect(sim.names()).toEqual([BACKING, '.ds-gauges-000002']);
    const lifecycle = { data_retention: '90m' };
    await sim.do({ type: 'set_data_stream_lifecycle', streams: { expression: 'gauges' }, lifecycle });
    await sim.pass(29 * MINUTE);
    expect(sim.names()).toHaveLength(2);
    await sim.pass(2 * MINUTE);
    expect(sim.names()).toEqual(['.ds-gauges-000002']);
  });

  it('leaves an index that has a policy to it, unless prefer_ilm is false', async () => {
    await sim.putPolicy('p', rollingAt({ max_docs: 1 }));
    await stream({ settings: { 'index.lifecycle.name': 'p' }, lifecycle: { data_retention: '1m' } });
    await sim.grow(BACKING, 1);
    await sim.pass(5 * MINUTE);
    expect(sim.names()).toHaveLength(2);
    await sim.set(BACKING, { 'index.lifecycle.prefer_ilm': 'false' });
    expect(sim.names()).toEqual(['.ds-gauges-000002']);
  });

  it('keeps its write index writable, and takes a shrunken index in place of the old', async () => {
    await sim.putPolicy('p', { warm: { actions: { shrink: { number_of_shards: 1 } } } });
    await stream({ settings: { 'index.lifecycle.name': 'p', 'index.number_of_shards': '2' } });
    expect(sim.explain(BACKING).step_info.advice).toContain('POST /gauges/_rollover');
    await sim.do({ type: 'roll_over', name: 'gauges' });
    await sim.pass(1001);
    await sim.fillCopies();
    const { indices } = sim.view.current.dataStreams.get('gauges');
    expect(indices).toEqual([expect.stringMatching(/^shrink-.*-000001$/), '.ds-gauges-000002']);
  });
});
