import { clusterSettings, DAY, given, START } from '../testing/history';
import { expiredAmong } from './retention';
import { agendaOf, orderOf } from './runs';

const HOUR = DAY / 24;
const REPOSITORY = { type: 'put_repository', repository: { name: 'r', type: 'fs', settings: {} } };
const put = (changes = {}, id = 'p') => ({
  type: 'put_snapshot_policy',
  id,
  policy: { name: '<p-{now/d}>', schedule: '0 0 * * * ?', repository: 'r', ...changes },
});

/** Each appointment, in hours from the start. */
const agenda = ({ metadata }) =>
  agendaOf(metadata).map(({ policy = 'retention', due }) => `${policy} ${(due * 1000 - START) / HOUR}`);

function start(history, scheduled = true) {
  const context = { id: `run${history.lines.length}`, now: history.now };
  const order = orderOf(history.metadata.snapshotPolicies.get('p').policy, { id: 'p', scheduled }, context);
  return history.when({ type: 'start_snapshot', ...order });
}

function end(history, { repository, snapshot, uuid }, state = 'SUCCESS') {
  history.when({ type: 'end_snapshot', end: { repository, snapshot, uuid, state } });
}

describe('a snapshot policy', () => {
  it.each([
    [put({}, '_p'), /invalid policy id/],
    [put({ name: '' }), /must not be empty/],
    [put({ name: 'Nightly' }), /lowercase/],
    [put({ name: '<p-{now/d>' }), /parse_exception/],
    [put({ repository: 'other' }), /no such repository \[other\]/],
    [put({ schedule: '5m' }), /too frequent.*slm.minimum_interval/],
    [put({ schedule: '0 20,50,55 * * * ?' }), /too frequent/],
    [put({ schedule: '0 0 0 30 2 ?' }), /never fire/],
    [put({ retention: { min_count: 3, max_count: 2 } }), /must not be above/],
    [put({ retention: { expire_after: 'soon' } }), /expire_after/],
    [put({ config: { metadata: { policy: 'other' } } }), /reserved/],
    [put({ config: { metadata: { note: 'x'.repeat(1010) } } }), /at most 1024 bytes/],
    [put({ config: { expand_wildcards: ['most'] } }), /most/],
    [{ type: 'delete_snapshot_policy', id: 'p' }, /resource_not_found_exception/],
    [clusterSettings({ 'slm.retention_schedule': '1h' }), /invalid schedule/],
  ])('refuses %j', (command, refusal) => {
    expect(given(REPOSITORY).refusalOf(command)).toMatch(refusal);
  });

  it('gets a new version only when it changes', () => {
    const history = given(REPOSITORY, clusterSettings({ 'slm.minimum_interval': '1s' }), put());
    expect(history.when(put())).toBeUndefined();
    expect(history.when(put({ schedule: '1s' })).stored.version).toBe(2);
  });

  it('names each snapshot by the date and a suffix, and marks it as its own', () => {
    const history = given(REPOSITORY, put({ config: { metadata: { by: 'ops' } } }));
    const [first, second] = [start(history), start(history)];
    expect(first.snapshot).toMatch(/^p-2031\.04\.05-[\w-]{22}$/);
    expect(second.snapshot).not.toBe(first.snapshot);
    expect(first.metadata).toEqual({ by: 'ops', policy: 'p' });
  });

  it('records its successes, and a partial snapshot as a failure', () => {
    const history = given(REPOSITORY, put());
    const [whole, partial] = [start(history), start(history)];
    end(history, whole);
    end(history, partial, 'PARTIAL');
    expect(history.metadata.snapshotLifecycle.records.get('p')).toMatchObject({
      taken: 1,
      failed: 1,
      lastSuccess: { snapshot: whole.snapshot, startedAt: whole.recorded_at },
      lastFailure: { snapshot: partial.snapshot },
    });
  });

  it('leaves no record once it is deleted, though its snapshot ends later', () => {
    const history = given(REPOSITORY, put());
    const running = start(history);
    history.when({ type: 'delete_snapshot_policy', id: 'p' });
    end(history, running);
    expect([history.metadata.snapshotLifecycle.records.size, agenda(history)]).toEqual([0, []]);
  });
});

describe('the agenda', () => {
  it('moves on with the event that starts a run, and makes up once for all that were missed', () => {
    const history = given(REPOSITORY, put());
    history.now += 5.5 * HOUR;
    expect(agenda(history)).toEqual(['p 1']);
    const running = start(history);
    expect(agenda(history)).toEqual([]);
    end(history, running);
    expect(agenda(history)).toEqual(['p 6']);
  });

  it('moves on after a run that could not start, and not after _execute', () => {
    const history = given(REPOSITORY, put({ schedule: '2h' }));
    history.now += 3 * HOUR;
    end(history, start(history, false));
    expect(agenda(history)).toEqual(['p 2']);
    const failure = {
      policy: { id: 'p', scheduled: true },
      snapshot: 's',
      error: { type: 't', reason: 'r' },
    };
    history.when({ type: 'record_policy_failure', failure });
    expect(agenda(history)).toEqual(['p 4']);
  });

  it('is empty while stopped, and makes up for nothing afterwards', () => {
    const history = given(REPOSITORY, put(), { type: 'set_snapshot_mode', stopped: true });
    expect(agenda(history)).toEqual([]);
    expect(() => start(history)).toThrow('has been stopped');
    history.now += 2.5 * HOUR;
    history.when({ type: 'set_snapshot_mode', stopped: false });
    expect(agenda(history)).toEqual(['p 3']);
  });

  it('has retention on its own schedule, if a policy has any', () => {
    const history = given(REPOSITORY, put({ retention: { max_count: 1 } }));
    expect(agenda(history)).toEqual(['p 1', 'retention 19.5']);
    history.when(clusterSettings({ 'slm.retention_schedule': '0 0 8 * * ?' }));
    history.now += 2 * HOUR;
    expect(agenda(history)).toContain('retention 2');
    history.when({ type: 'record_retention', outcome: { policies: [], unreachable: [], deletion_ms: 0 } });
    expect(agenda(history)).toContain('retention 26');
  });
});

describe('retention', () => {
  const STATES = { s: 'SUCCESS', p: 'PARTIAL', f: 'FAILED', r: 'IN_PROGRESS' };

  /** A letter is a snapshot of each day, the last one yesterday's. Those that expire become dots. */
  it.each([
    [{ expire_after: '2d' }, 'ssss', '..ss'],
    [{ expire_after: '1d', min_count: 3 }, 'ssss', '.sss'],
    [{ expire_after: '1h', min_count: 2 }, 'sspf', 'ss..'],
    [{ expire_after: '9d', max_count: 2 }, 'fssps', '..sps'],
    [{ max_count: 1 }, 'ssr', '.sr'],
    [{ max_count: 9 }, 'fspsf', '.s.sf'],
    [{ min_count: 1 }, 'sss', 'sss'],
    [{ expire_after: '1h' }, 'rs', 'r.'],
  ])('%j turns %s into %s', (retention, before, after) => {
    const dated = (letter, day) => ({
      letter,
      state: STATES[letter],
      start_time_in_millis: (day * DAY) / 1000,
    });
    const snapshots = [...before].map(dated);
    const expired = expiredAmong(snapshots, retention, (before.length * DAY) / 1000);
    expect(snapshots.map((snapshot) => (expired.includes(snapshot) ? '.' : snapshot.letter)).join('')).toBe(
      after,
    );
  });
});
