import type { SourceObject, SourceValue } from '#json';
import { matchesWildcard } from '#notation';

/** The steps of a path that remain to be matched. `**` stands for one or more levels. */
type Steps = readonly string[];

/** Applies the `filter_path` of a request to its response. Paths that begin with `-` are removed first. */
export function filterPaths(response: SourceValue, paths: readonly string[]): SourceValue {
  const excludes = paths.filter((path) => path.startsWith('-')).map((path) => stepsOf(path.slice(1)));
  const includes = paths.filter((path) => !path.startsWith('-')).map(stepsOf);
  let kept: SourceValue | undefined = response;
  if (excludes.length > 0) kept = prune(response, excludes, false);
  if (includes.length > 0 && kept !== undefined) kept = prune(kept, includes, true);
  return kept ?? (Array.isArray(response) ? [] : new Map());
}

/** A dot that belongs to a key is written `\.`. */
function stepsOf(path: string): Steps {
  return path.split(/(?<!\\)\./).map((step) => step.replaceAll('\\.', '.'));
}

/** Keeps what the paths match, or all else. An object or array that is left with nothing goes too. */
function prune(value: SourceValue, paths: Steps[], keepMatches: boolean): SourceValue | undefined {
  if (paths.some((steps) => steps.length === 0)) return keepMatches ? value : undefined;
  if (paths.length > 0 && Array.isArray(value)) {
    const items = value.map((item) => prune(item, paths, keepMatches)).filter((item) => item !== undefined);
    return items.length > 0 ? items : undefined;
  }
  if (paths.length === 0 || !(value instanceof Map)) return keepMatches ? undefined : value;
  const kept: SourceObject = new Map();
  for (const [key, member] of value) {
    const remaining = new Map(
      paths.flatMap((steps) => advance(steps, key)).map((rest) => [rest.join(), rest]),
    );
    const part = prune(member, [...remaining.values()], keepMatches);
    if (part !== undefined) kept.set(key, part);
  }
  return kept.size > 0 ? kept : undefined;
}

function advance(steps: Steps, key: string): Steps[] {
  const [step, ...rest] = steps;
  if (step !== '**') return matchesWildcard(step, key) ? [rest] : [];
  return [steps, rest];
}
