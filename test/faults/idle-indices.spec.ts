import { eventually, residentBytesOf, startAnnal } from '../harness';
import { IS_LONG_RUN, report } from './cluster/run';

const INDICES = 500;
const DOCUMENTS = 20;
const LIMIT_MB = 1000;

(IS_LONG_RUN ? it : it.skip)(
  `keeps ${INDICES} idle indices within a gigabyte, NATS included`,
  async () => {
    const annal = await startAnnal();
    try {
      const lines = Array.from({ length: DOCUMENTS }, (_, n) => [
        { index: {} },
        { n, note: `reading ${n}` },
      ]).flat();
      for (let index = 0; index < INDICES; index++) {
        expect((await annal.bulk(`/gauge-${index}/_bulk`, lines)).body.errors).toBe(false);
      }
      expect((await annal.get('/_count?q=note:reading')).body.count).toBe(INDICES * DOCUMENTS);
      // A shard that is idle flushes by itself.
      await eventually(
        async () => expect((await annal.get('/_stats')).body._all.total.segments.count).toBe(INDICES),
        120_000,
      );
      const [own, nats] = [annal.pid, annal.natsPid].map((pid) => residentBytesOf(pid) / 1024 ** 2);
      report(`${INDICES} idle indices: ${Math.round(own)} MB, and ${Math.round(nats)} MB for NATS`);
      expect(own + nats).toBeLessThan(LIMIT_MB);
    } finally {
      await annal.close();
    }
  },
  900_000,
);
