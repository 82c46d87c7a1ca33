import { BlockCache } from '#segments';
import { BufferBudget, inlineJobs } from '..';

/** What a node would share among its shards: a small cache, jobs on this thread, and a budget that never binds. */
export function testResources() {
  return { cache: new BlockCache(1 << 20), jobs: inlineJobs, budget: new BufferBudget(1 << 30) };
}
