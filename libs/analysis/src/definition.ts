import { illegalArgument, unsupported, type AnnalError } from '#errors';

export type OptionValue = string | string[];

/** The options of one analyzer, tokenizer or filter. It remembers which were read, so that the rest are refused. */
export class Definition {
  private readonly read = new Set(['type']);

  /** `label` names the part in errors, as in `filter [my_stop]`. */
  constructor(
    readonly label: string,
    private readonly options: ReadonlyMap<string, OptionValue>,
  ) {}

  has(name: string): boolean {
    return this.options.has(name);
  }

  text(name: string): string | undefined {
    const value = this.take(name);
    if (Array.isArray(value)) throw this.invalid(`[${name}] takes one value, not a list`);
    return value;
  }

  requiredText(name: string): string {
    const value = this.text(name);
    if (value === undefined) throw this.invalid(`[${name}] is required`);
    return value;
  }

  integer(name: string, fallback: number, min: number, max = 2 ** 31 - 1): number {
    const text = this.text(name);
    if (text === undefined) return fallback;
    if (/^-?\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw this.invalid(`[${name}] must be a whole number from ${min} to ${max}, not [${text}]`);
  }

  flag(name: string, fallback: boolean): boolean {
    const text = this.text(name) ?? String(fallback);
    if (text !== 'true' && text !== 'false')
      throw this.invalid(`[${name}] must be true or false, not [${text}]`);
    return text === 'true';
  }

  /** The first of `choices` is the default. */
  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice {
    const text = this.text(name)?.toLowerCase() ?? choices[0];
    const choice = choices.find((candidate) => candidate === text);
    if (choice === undefined)
      throw this.invalid(`[${name}] must be one of [${choices.join(', ')}], not [${text}]`);
    return choice;
  }

  character(name: string, fallback: string): string {
    const text = this.text(name) ?? fallback;
    if (text.length !== 1) throw this.invalid(`[${name}] must be one character, not [${text}]`);
    return text;
  }

  /** A list, or one string with commas between the items. */
  list(name: string): string[] | undefined {
    const value = this.takeList(name);
    if (typeof value !== 'string') return value;
    return value.split(',').flatMap((item) => item.trim() || []);
  }

  requiredList(name: string): string[] {
    const value = this.list(name);
    if (value === undefined) throw this.invalid(`[${name}] is required`);
    return value;
  }

  /** A required list whose items may hold commas, so that one string is one item. */
  rules(name: string): string[] {
    const value = this.takeList(name);
    if (value === undefined) throw this.invalid(`[${name}] is required`);
    return [value].flat();
  }

  invalid(problem: string): AnnalError {
    return illegalArgument(`${this.label}: ${problem}`);
  }

  refuseUnread(): void {
    for (const name of this.options.keys()) {
      if (!this.read.has(name)) throw unsupported(`the option [${name}] of ${this.label}`);
    }
  }

  private take(name: string): OptionValue | undefined {
    this.read.add(name);
    return this.options.get(name);
  }

  /** A file could change or differ between nodes, and the log would then no longer rebuild the same index. */
  private takeList(name: string): OptionValue | undefined {
    if (this.has(`${name}_path`)) {
      throw unsupported(`the option [${name}_path] of ${this.label}`, `list the entries in [${name}]`);
    }
    return this.take(name);
  }
}
