import fc from 'fast-check';
import { toLong } from '#json';
import { decodeEvent, encodeEvent } from '.';

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom('a', ',"source":', '","version":1', '\\'),
);
const event = fc.record(
  {
    seq_no: fc.maxSafeNat(),
    epoch: fc.nat(),
    recorded_at: fc.maxSafeNat(),
    op: fc.constantFrom('index', 'update', 'delete', 'revert'),
    id: text,
    version: fc.oneof(fc.nat(), fc.bigInt(0n, 2n ** 63n - 1n).map(toLong)),
    mapping_version: fc.nat(),
    command: fc.constantFrom('k3F_-q.41.0', 'inbox.7.12'),
    routing: text,
    actor: text,
    source: fc.constantFrom('{}', '{"n":1.10,"source":{"a":"\\""}}'),
  },
  { requiredKeys: ['seq_no', 'epoch', 'recorded_at', 'op', 'id', 'version', 'mapping_version', 'command'] },
);

test('an event comes back from its line, and gives the same line again', () => {
  fc.assert(
    fc.property(event, (original) => {
      const line = encodeEvent(original);
      expect(decodeEvent(line)).toEqual(original);
      expect(encodeEvent(decodeEvent(line))).toBe(line);
    }),
    { seed: 4, numRuns: 500 },
  );
});
