import { runAnnal } from './annal-process';

/** Runs `annal keys create`, and gives the secret. `place` is `--data` or `--nats` with its value. */
export async function createKey(
  place: string[],
  name: string,
  rights: Record<string, string>,
): Promise<string> {
  const flags = Object.entries(rights).flatMap(([right, patterns]) => [`--${right}`, patterns]);
  const { code, stdout, stderr } = await runAnnal(['keys', 'create', name, ...flags, ...place]);
  if (code !== 0) throw new Error(stderr);
  return stdout.trim();
}
