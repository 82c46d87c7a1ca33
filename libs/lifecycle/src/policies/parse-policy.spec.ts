import { AnnalError } from '#errors';
import { parsePolicy } from './parse-policy';

const inPhase = (phase, actions) => ({ [phase]: { actions } });
const mountingFrom = (snapshot_repository) => ({ searchable_snapshot: { snapshot_repository } });

it('fills in the defaults, and puts the phases in order', () => {
  const phases = { delete: { min_age: '9d', actions: { delete: {} } }, warm: { actions: { migrate: {} } } };
  expect(JSON.stringify(parsePolicy({ policy: { phases, _meta: { owner: 'harbour' } } }))).toBe(
    '{"phases":{"warm":{"min_age":"0ms","actions":{"migrate":{"enabled":true}}},' +
      '"delete":{"min_age":"9d","actions":{"delete":{"delete_searchable_snapshot":true}}}},"_meta":{"owner":"harbour"}}',
  );
});

it.each([
  [{ tepid: {} }, 'no phase [tepid]'],
  [{ hot: 3 }, 'must be an object'],
  [{ hot: { max_age: '1d' } }, 'no option [max_age]'],
  [{ warm: { min_age: 'soon' } }, '[min_age] must be'],
  [{ warm: { min_age: '-1' } }, 'must not be negative'],
  [{ warm: { min_age: '5d' }, cold: {}, delete: { min_age: '4d' } }, 'less than that of [warm]'],
  [inPhase('hot', { rolover: {} }), 'did you mean [rollover]'],
  [inPhase('hot', { constructor: {} }), 'no action [constructor]'],
  [inPhase('warm', { rollover: { max_docs: 1 } }), 'it belongs in hot'],
  [inPhase('warm', { downsample: {} }), 'does not support the [downsample]'],
  [inPhase('hot', { rollover: {} }), 'at least one max_*'],
  [inPhase('hot', { rollover: { min_docs: 1 } }), 'at least one max_*'],
  [inPhase('hot', { rollover: { max_weight: 1 } }), 'unknown rollover condition'],
  [inPhase('hot', { rollover: { max_docs: -1 } }), 'whole number'],
  [inPhase('hot', { readonly: {} }), 'only beside a [rollover]'],
  [inPhase('hot', { set_priority: {} }), 'requires [priority]'],
  [inPhase('hot', { set_priority: { priority: -1 } }), 'at least 0'],
  [inPhase('warm', { forcemerge: {} }), 'requires [max_num_segments]'],
  [inPhase('warm', { shrink: {} }), 'exactly one of'],
  [inPhase('warm', { shrink: { max_primary_shard_size: '0' } }), 'greater than 0'],
  [inPhase('warm', { allocate: {} }), '[allocate] needs'],
  [inPhase('warm', { allocate: { require: { 'a*': 'b' } } }), 'can only be set to null'],
  [inPhase('warm', { readonly: { hard: true } }), 'no option [hard]'],
  [inPhase('frozen', {}), 'needs a [searchable_snapshot]'],
  [inPhase('cold', { searchable_snapshot: {} }), 'snapshot_repository'],
  [
    { ...inPhase('cold', mountingFrom('vault')), ...inPhase('frozen', mountingFrom('other')) },
    'one repository',
  ],
  [
    {
      ...inPhase('hot', { rollover: { max_docs: 1 }, ...mountingFrom('vault') }),
      ...inPhase('warm', { forcemerge: { max_num_segments: 1 } }),
    },
    '[forcemerge] cannot follow',
  ],
])('refuses %j', (phases, problem) => {
  const parse = () => parsePolicy({ policy: { phases } });
  expect(parse).toThrow(AnnalError);
  expect(parse).toThrow(problem);
});
