import { illegalArgument } from '#errors';
import { formatByteSize, formatDuration, suggest } from '#notation';

/** The parts of an answer that a path can ask for by name. */
export class Metrics<Subject> {
  /** `absent` are OpenSearch's metrics of things that Annal does not have. They may be asked for, and are left out. */
  constructor(
    private readonly renderers: Readonly<Record<string, (subject: Subject) => unknown>>,
    private readonly absent: readonly string[] = [],
  ) {}

  has(name: string): boolean {
    return name === '_all' || Object.hasOwn(this.renderers, name) || this.absent.includes(name);
  }

  /** Reads names with commas between, and refuses an unknown one. Gives what renders just those. */
  select(list = '_all'): (subject: Subject) => Record<string, unknown> {
    const names = list.split(',');
    const unknown = names.find((name) => !this.has(name));
    if (unknown !== undefined) {
      const known = [...Object.keys(this.renderers), ...this.absent];
      throw illegalArgument(
        `the request contains an unrecognized metric: [${unknown}]${suggest(unknown, known)}`,
      );
    }
    const wanted = Object.entries(this.renderers).filter(
      ([name]) => names.includes(name) || names.includes('_all'),
    );
    return (subject) => Object.fromEntries(wanted.map(([name, render]) => [name, render(subject)]));
  }
}

/** If `human`, puts `size: "1kb"` before each `size_in_bytes`, and the like before each time. */
export function withWords(body: object, human = false): object {
  if (!human) return body;
  const inner = (value: unknown) =>
    typeof value === 'object' && value !== null ? withWords(value, true) : value;
  if (Array.isArray(body)) return body.map(inner);
  const worded = new Map<unknown, unknown>();
  for (const [key, value] of body instanceof Map ? body : Object.entries(body)) {
    const [, stem, unit] = /^(.+)_in_(bytes|millis)$/.exec(key) ?? [];
    if (stem && typeof value === 'number') {
      worded.set(stem, unit === 'bytes' ? formatByteSize(value) : formatDuration(value));
    }
    worded.set(key, inner(value));
  }
  return worded;
}
