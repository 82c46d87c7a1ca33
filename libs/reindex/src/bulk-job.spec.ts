import { AnnalError } from '#errors';
import { BulkJob, rewriteOf } from '.';

const WRITTEN = { written: { result: 'updated' } };
const failure = (type) => ({ error: { type, reason: 'no' } });
const pageOf = (ids, total) => ({ hits: [...ids].map((_id) => ({ _index: 'ships', _id })), total });

function run(pages, outcomeOf, options = {}) {
  const write = async (operations) => operations.map(({ write }) => outcomeOf(write.id));
  const defaults = { maxDocs: Infinity, proceedOnConflict: false, slices: 1, rate: Infinity };
  const job = new BulkJob({ operationOf: rewriteOf, write, ...defaults, ...options });
  return job.run(pages, new AbortController().signal);
}

describe('BulkJob', () => {
  it('sends again only the writes that a full queue turned away', async () => {
    const full = new Set(['b']);
    const { status, failures } = await run([pageOf('abc', 3)], (id) =>
      full.delete(id) ? failure('rejected_execution_exception') : WRITTEN,
    );
    expect(status).toMatchObject({ updated: 3, batches: 1, retries: { bulk: 1 } });
    expect(failures).toEqual([]);
  });

  it('does not count a conflict towards max_docs', async () => {
    const outcomeOf = (id) => (id === 'a' ? failure('version_conflict_engine_exception') : WRITTEN);
    const options = { maxDocs: 2, proceedOnConflict: true };
    const { status } = await run([pageOf('ab', 4), pageOf('cd')], outcomeOf, options);
    expect(status).toMatchObject({ total: 2, updated: 2, version_conflicts: 1 });
  });

  it('keeps its counts when the scan fails part of the way', async () => {
    async function* pages() {
      yield pageOf('ab', 4);
      throw new AnnalError('connect_exception', 'gone');
    }
    const { status, failures } = await run(pages(), () => WRITTEN);
    expect(status).toMatchObject({ total: 4, updated: 2 });
    expect(failures).toEqual([{ cause: { type: 'connect_exception', reason: 'gone' } }]);
  });
});
