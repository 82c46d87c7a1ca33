import { illegalArgument, unsupported } from '#errors';
import type { Settings } from '#events';
import { ANALYZERS } from './built-in-analyzers';
import { Chain, DEFAULT_POSITION_GAP, type ChainParts } from './chain';
import { CHAR_FILTERS } from './char-filters/registry';
import { Definition, type OptionValue } from './definition';
import { FILTERS } from './filters/registry';
import { limitsOf, type Limits, MULTIPLYING_TYPES } from './limits';
import type { Named } from './parts';
import { KEYWORD_TOKENIZER, TOKENIZERS } from './tokenizers/registry';

const KINDS = ['analyzer', 'normalizer', 'tokenizer', 'filter', 'char_filter'] as const;
type Kind = (typeof KINDS)[number];

export type Options = Map<string, OptionValue>;

/** The name of a part, or the options of one that a request defines for itself. */
export type PartReference = string | Options;

export interface ChainRecipe {
  charFilters: PartReference[];
  /** Without one the chain is a normalizer. */
  tokenizer?: PartReference;
  filters: PartReference[];
}

const PREFIX = 'index.analysis.';
/** So that each of many values in an array still gets positions that fit 32 bits. */
const MAX_POSITION_GAP = 1_000_000;
const WHOLE_TEXT = { name: 'keyword', part: KEYWORD_TOKENIZER };

/** The parts that an index defines, over the built-in ones, and the building of chains from them. */
export class Catalog {
  private readonly defined = new Map(KINDS.map((kind) => [kind, new Map<string, Options>()]));
  private readonly limits: Limits;

  constructor(settings: Settings) {
    this.limits = limitsOf(settings);
    for (const [key, value] of Object.entries(settings)) if (key.startsWith(PREFIX)) this.define(key, value);
  }

  names(kind: Kind): string[] {
    return [...this.defined.get(kind)!.keys()];
  }

  /** Builds each tokenizer and filter once, so that a mistake shows even in one that nothing uses yet. */
  validateParts(): void {
    for (const name of this.names('char_filter'))
      this.chain({ charFilters: [name], tokenizer: 'keyword', filters: [] });
    for (const name of this.names('tokenizer')) this.chain({ charFilters: [], tokenizer: name, filters: [] });
    for (const name of this.names('filter'))
      this.chain({ charFilters: [], tokenizer: 'keyword', filters: [name] });
  }

  analyzer(name: string): Chain {
    const options = this.defined.get('analyzer')!.get(name);
    const type = options?.get('type') ?? (options?.has('tokenizer') ? 'custom' : undefined);
    if (!options || type !== 'custom') return this.build('analyzer', name, ANALYZERS, name).part;
    const definition = new Definition(`analyzer [${name}]`, options);
    const recipe = { ...recipeOf(definition), tokenizer: definition.requiredText('tokenizer') };
    const positionGap = definition.integer(
      'position_increment_gap',
      DEFAULT_POSITION_GAP,
      0,
      MAX_POSITION_GAP,
    );
    definition.refuseUnread();
    return new Chain({ ...this.chain(recipe).parts, positionGap });
  }

  normalizer(name: string): Chain {
    const options = this.defined.get('normalizer')!.get(name);
    if (!options && name === 'lowercase') return this.chain({ charFilters: [], filters: ['lowercase'] });
    if (!options)
      throw illegalArgument(`there is no normalizer [${name}]; define it under [${PREFIX}normalizer]`);
    const definition = new Definition(`normalizer [${name}]`, options);
    definition.choice('type', ['custom']);
    const recipe = recipeOf(definition);
    definition.refuseUnread();
    return this.chain(recipe);
  }

  chain({ charFilters, tokenizer, filters }: ChainRecipe): Chain {
    const parts: ChainParts = {
      charFilters: charFilters.map((reference) =>
        this.build('char_filter', reference, CHAR_FILTERS, undefined),
      ),
      tokenizer:
        tokenizer === undefined ? WHOLE_TEXT : this.build('tokenizer', tokenizer, TOKENIZERS, this.limits),
      filters: [],
    };
    for (const reference of filters) {
      parts.filters.push(this.build('filter', reference, FILTERS, { ...this.limits, before: parts }));
    }
    return new Chain(tokenizer === undefined ? asNormalizer(parts) : parts);
  }

  private define(key: string, value: OptionValue): void {
    const [kind, name, ...option] = key.slice(PREFIX.length).split('.');
    const parts = this.defined.get(kind as Kind);
    if (!parts || option.length === 0) {
      throw illegalArgument(
        `the setting [${key}] must have the form [${PREFIX}{${KINDS.join('|')}}.name.option]`,
      );
    }
    if (!parts.has(name)) parts.set(name, new Map());
    parts.get(name)!.set(option.join('.'), value);
  }

  private build<Part, Context>(
    kind: Kind,
    reference: PartReference,
    registry: Map<string, (definition: Definition, context: Context) => Part>,
    context: Context,
  ): Named<Part> {
    const isNamed = typeof reference === 'string';
    const options = isNamed ? this.defined.get(kind)!.get(reference) : reference;
    const name = isNamed ? reference : `__anonymous__${String(reference.get('type') ?? kind)}`;
    const definition = new Definition(`${kind} [${name}]`, options ?? builtInOptions(kind, name));
    const type = definition.requiredText('type');
    const create = registry.get(type);
    if (!create) {
      const builtIn = `the built-in ones are [${[...registry.keys()].join(', ')}]`;
      if (options) throw unsupported(`the type [${type}] of ${definition.label}`, builtIn);
      throw illegalArgument(
        `there is no ${kind} [${name}]: the index defines none of that name, and ${builtIn}`,
      );
    }
    const part = create(definition, context);
    definition.refuseUnread();
    return { name, part, multiplies: MULTIPLYING_TYPES.has(type) };
  }
}

function builtInOptions(kind: Kind, type: string): Options {
  const options: Options = new Map([['type', type]]);
  // In OpenSearch the filter of this name has other defaults than a filter defined with this type.
  return kind === 'filter' && type === 'edge_ngram' ? options.set('max_gram', '1') : options;
}

function recipeOf(definition: Definition): ChainRecipe {
  return { charFilters: definition.list('char_filter') ?? [], filters: definition.list('filter') ?? [] };
}

function asNormalizer(parts: ChainParts): ChainParts {
  const misfit =
    parts.charFilters.find(({ part }) => !part.normalizes) ??
    parts.filters.find(({ part }) => !part.normalize);
  if (misfit) {
    throw illegalArgument(
      `a normalizer cannot use [${misfit.name}]: it takes only filters that work letter by letter`,
    );
  }
  return parts;
}
