import type { Token } from '../analyzer';
import { Chain, type ChainParts } from '../chain';
import type { Definition } from '../definition';

/** A node of a trie of words. It ends the left side of a rule if it has outputs. */
interface RuleNode {
  next: Map<string, RuleNode>;
  outputs: string[][];
  keepsOriginal: boolean;
}

export interface SynonymMatch {
  /** The tokens that matched. */
  inputs: Token[];
  /** The words of each synonym. */
  outputs: string[][];
  keepsOriginal: boolean;
}

/** With no `to`, the phrases of `from` are synonyms of each other. */
interface Rule {
  from: string[];
  to?: string[];
}

/** Synonym rules in Solr's or WordNet's format, analysed by the steps that stand before the filter. */
export class SynonymRules {
  private readonly root = emptyNode();
  private readonly analyzer: Chain;
  private readonly lenient: boolean;

  constructor(
    private readonly definition: Definition,
    before: ChainParts,
  ) {
    this.analyzer = ruleAnalyzer(definition, before);
    this.lenient = definition.flag('lenient', false);
    const expands = definition.flag('expand', true);
    const lines = definition.rules('synonyms').flatMap((rule) => rule.split(/\r?\n/));
    const isSolr = definition.choice('format', ['solr', 'wordnet']) === 'solr';
    for (const rule of isSolr ? solrRules(lines, definition) : wordnetRules(lines, definition))
      this.add(rule, expands);
  }

  /** The longest match that starts with the token at `first`. */
  matchAt(tokens: Token[], first: number): SynonymMatch | undefined {
    let match: SynonymMatch | undefined;
    let node: RuleNode | undefined = this.root;
    for (let at = first; at < tokens.length && (node = node.next.get(tokens[at].term)); at++) {
      const { outputs, keepsOriginal } = node;
      if (outputs.length > 0) match = { inputs: tokens.slice(first, at + 1), outputs, keepsOriginal };
    }
    return match;
  }

  private add({ from, to }: Rule, expands: boolean): void {
    const inputs = from.map((phrase) => this.wordsOf(phrase));
    const isMutual = !to && expands;
    const outputs = to?.map((phrase) => this.wordsOf(phrase)) ?? (expands ? inputs : inputs.slice(0, 1));
    for (const input of inputs) {
      for (const output of outputs) if (!isMutual || input !== output) this.link(input, output, isMutual);
    }
  }

  private link(input: string[], output: string[], keepsOriginal: boolean): void {
    if (input.length === 0 || output.length === 0) return;
    let node = this.root;
    for (const word of input) {
      if (!node.next.has(word)) node.next.set(word, emptyNode());
      node = node.next.get(word)!;
    }
    node.keepsOriginal ||= keepsOriginal;
    if (!node.outputs.some((known) => known.join('\0') === output.join('\0'))) node.outputs.push(output);
  }

  private wordsOf(phrase: string): string[] {
    const tokens = this.analyzer.tokens(phrase);
    const isPlain =
      tokens.length > 0 && tokens.every(({ term, position }, index) => term !== '' && position === index);
    if (isPlain) return tokens.map(({ term }) => term);
    if (this.lenient) return [];
    throw this.definition.invalid(
      `the steps before it remove or multiply words of the synonym [${phrase}]; reorder them or set [lenient]`,
    );
  }
}

function emptyNode(): RuleNode {
  return { next: new Map(), outputs: [], keepsOriginal: false };
}

function ruleAnalyzer(definition: Definition, before: ChainParts): Chain {
  const filters = before.filters.flatMap(({ name, part }) => {
    const use = part.inSynonymRules ?? part;
    if (use === 'refuse') throw definition.invalid(`it cannot follow the filter [${name}]; put it before`);
    return use === 'skip' ? [] : [{ name, part: use }];
  });
  return new Chain({ ...before, filters });
}

function solrRules(lines: string[], definition: Definition): Rule[] {
  return lines
    .filter((line) => line.trim() !== '' && !line.startsWith('#'))
    .map((line) => {
      const sides = line.split(/(?<!\\)=>/).map(splitPhrases);
      if (sides.length > 2) throw definition.invalid(`the rule [${line}] has more than one [=>]`);
      return { from: sides[0], to: sides.at(1) };
    });
}

function splitPhrases(side: string): string[] {
  return (side.match(/(?:\\.|[^,])+/g) ?? []).map((phrase) => phrase.replace(/\\(.)/g, '$1').trim());
}

function wordnetRules(lines: string[], definition: Definition): Rule[] {
  const synsets = new Map<string, string[]>();
  for (const line of lines) {
    const [, synset, phrase] = /^s\((\d+),\d+,'(.*)'/.exec(line) ?? [];
    if (!synset) throw definition.invalid(`the rule [${line}] is not in WordNet's Prolog format`);
    synsets.set(synset, [...(synsets.get(synset) ?? []), phrase.replaceAll("''", "'")]);
  }
  return Array.from(synsets.values(), (from) => ({ from }));
}
