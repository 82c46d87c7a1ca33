import { readdirSync } from 'node:fs';
import { availableParallelism, getPriority, setPriority } from 'node:os';
import { setFlagsFromString } from 'node:v8';

/** An eighth of V8's default. A request runs through hundreds of small functions, each too brief to count as hot. */
const OPTIMISE_AFTER_BYTECODE_BYTES = 8000;
/** By default a heap may grow to four times what is alive before it is collected. */
const HEAP_GROWTH_PERCENT = 100;
/** With no more cores than this, a collection's helper threads find them busy, and the collection waits for them. */
const FEW_CORES = 4;
/** Behind a flush and ahead of a merge. */
const HELPER_NICENESS = 10;
/** Under the 32 MB past which glibc learns nothing from a block. */
const HEAP_SLACK_BYTES = 24 * 1024 * 1024;

/** Suits Node to a server that runs for long. Nothing here changes a result. */
export function tuneRuntime(): void {
  if (process.versions.v8.startsWith('11.3.')) {
    // Later versions of V8 have another compiler for such functions, and not this flag.
    setFlagsFromString(`--interrupt-budget=${OPTIMISE_AFTER_BYTECODE_BYTES}`);
    // These tasks mark on the request thread, one after another, what the helper threads would have marked.
    setFlagsFromString('--no-incremental-marking-task');
  }
  setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH_PERCENT}`);
  // A bulk's objects outlive one collection and no more. V8 would take them for lasting, and make them in the old space.
  setFlagsFromString('--no-allocation-site-pretenuring');
  if (availableParallelism() <= FEW_CORES) {
    setFlagsFromString('--no-parallel-scavenge');
    if (process.platform === 'linux') putHelperThreadsBehind();
  }
  // Once glibc has freed a block of this size, it keeps twice as much free memory at hand. Until then it gives the
  // arrays of each search back to the kernel, and the page faults of the next cost as much as its scans.
  Buffer.allocUnsafeSlow(HEAP_SLACK_BYTES);
}

/** V8 marks and compiles on four threads, which would otherwise keep requests from the cores for tens of milliseconds. */
function putHelperThreadsBehind(): void {
  try {
    const helpers = readdirSync('/proc/self/task')
      .map(Number)
      .filter((thread) => thread !== process.pid);
    for (const thread of helpers) setPriority(thread, Math.max(getPriority(), HELPER_NICENESS));
  } catch {
    // A sandbox may hide the threads or forbid this, and the server is then only a little slower.
  }
}
