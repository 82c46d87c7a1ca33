import { loadavg } from 'node:os';

/** `npm run faults` sets this. */
export const IS_LONG_RUN = process.env.FAULT_RUN === 'long';

/** It fixes the faults, their order and each client's choices, though not how the processes are scheduled. */
export const SEED = Number(process.env.FAULT_SEED ?? (IS_LONG_RUN ? Date.now() % 1_000_000 : 1));

/** Prints a measurement of the long run, with the load under which it was taken. */
export function report(line: string): void {
  if (IS_LONG_RUN) process.stdout.write(`${line} (seed ${SEED}, load ${loadavg()[0].toFixed(1)})\n`);
}
