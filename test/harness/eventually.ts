import { setTimeout as pause } from 'node:timers/promises';

/** Repeats a check until it stops throwing, and throws its last failure if that takes too long. */
export async function eventually<T>(check: () => T | Promise<T>, limitMs = 30_000): Promise<T> {
  const deadline = performance.now() + limitMs;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (performance.now() > deadline) throw error;
    }
    await pause(20);
  }
}
