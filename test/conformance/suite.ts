import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { parseAllDocuments, visit } from 'yaml';
import { RawNumber, toLong } from '#json';

/** Anything that a suite file or a response holds. */
export type Data = ReturnType<typeof JSON.parse>;
/** An operator, such as `do` or `match`, with its argument. */
export type Step = Record<string, Data>;

export interface SectionName {
  /** Relative to the suite's folder. */
  file: string;
  name: string;
}

export interface Section {
  setup: Step[];
  steps: Step[];
  teardown: Step[];
}

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** A folder of OpenSearch's YAML REST tests. */
export class Suite {
  private readonly files = new Map<string, Map<string, Step[]>>();

  constructor(private readonly directory: string) {}

  names(): SectionName[] {
    const paths = readdirSync(this.directory, { recursive: true, encoding: 'utf8' });
    const files = paths.filter((path) => /\.ya?ml$/.test(path)).map((path) => path.replaceAll(sep, '/'));
    return files.sort().flatMap((file) => {
      const names = [...this.read(file).keys()].filter((name) => name !== 'setup' && name !== 'teardown');
      return names.map((name) => ({ file, name }));
    });
  }

  section({ file, name }: SectionName): Section {
    const parts = this.read(file);
    const steps = parts.get(name);
    if (!steps) throw new Error('the file has no such section');
    return { setup: parts.get('setup') ?? [], steps, teardown: parts.get('teardown') ?? [] };
  }

  private read(file: string): Map<string, Step[]> {
    if (!this.files.has(file))
      this.files.set(file, parseFile(file, readFileSync(join(this.directory, file), 'utf8')));
    return this.files.get(file)!;
  }
}

/** Reads lines of a suite file, a tab and a section. Further columns, such as a reason, are for people. */
export function readList(path: string): SectionName[] {
  const lines = readFileSync(path, 'utf8').split(/\r?\n/);
  return lines
    .filter((line) => line.trim() !== '' && !line.startsWith('#'))
    .map((line) => {
      const [file, name] = line.split('\t');
      return { file, name };
    });
}

function parseFile(file: string, text: string): Map<string, Step[]> {
  const parts = new Map<string, Step[]>();
  const options = { intAsBigInt: true, uniqueKeys: false, strict: false };
  for (const document of parseAllDocuments(tidy(text), options)) {
    if (document.errors.length > 0) throw new Error(`${file} is not YAML: ${document.errors[0].message}`);
    visit(document, {
      Scalar(role, node) {
        const isNumber = typeof node.value === 'number' || typeof node.value === 'bigint';
        if (isNumber) node.value = role === 'key' ? node.source : numberOf(node.value, node.source!);
      },
    });
    for (const [name, steps] of Object.entries<Step[]>(document.toJS() ?? {})) parts.set(name, steps ?? []);
  }
  return parts;
}

/** The suite's own parser allows tabs, and any indentation where a quoted list item goes on in the next line. */
function tidy(text: string): string {
  return text
    .replaceAll('\t', ' ')
    .replace(/(?<=^ *- )"(?:[^"\\]|\\.)*"/gm, (quoted) => quoted.replace(/\s*\n\s*/g, ' '));
}

/** A number is sent as it was written: `1.0` maps a float where `1` maps a long, and `007` is an id. */
function numberOf(value: unknown, source: string): unknown {
  if (typeof value === 'bigint') return JSON_NUMBER.test(source) ? toLong(value) : source;
  return new RawNumber(JSON_NUMBER.test(source) ? source : String(value));
}
