import type { Token } from '../analyzer';
import type { Definition } from '../definition';
import { incrementAt, type TokenFilter, type TokenStream } from '../parts';
import { ALPHA, DIGIT, WordSplitter, type WordPart } from './word-parts';

/** A term made of neighbouring parts, from the node `from` to the node `to` of the token's own graph. */
interface Edge {
  term: string;
  from: number;
  to: number;
  start: number;
  end: number;
}

/** The `word_delimiter_graph` filter: `Wi-Fi500` becomes `Wi`, `Fi`, `500`, and their joins if asked. */
export class WordDelimiter implements TokenFilter {
  readonly inSynonymRules = 'refuse';
  private readonly splitter: WordSplitter;
  private readonly generates: Record<number, boolean>;
  private readonly catenates: Record<number, boolean>;
  private readonly catenatesAll: boolean;
  private readonly keepsOriginal: boolean;
  private readonly adjustsOffsets: boolean;
  private readonly ignoresKeywords: boolean;
  private readonly protectedWords: Set<string>;

  constructor(definition: Definition) {
    this.splitter = new WordSplitter(definition);
    this.generates = {
      [ALPHA]: definition.flag('generate_word_parts', true),
      [DIGIT]: definition.flag('generate_number_parts', true),
    };
    this.catenates = {
      [ALPHA]: definition.flag('catenate_words', false),
      [DIGIT]: definition.flag('catenate_numbers', false),
    };
    this.catenatesAll = definition.flag('catenate_all', false);
    this.keepsOriginal = definition.flag('preserve_original', false);
    this.adjustsOffsets = definition.flag('adjust_offsets', true);
    this.ignoresKeywords = definition.flag('ignore_keywords', false);
    this.protectedWords = new Set(definition.list('protected_words'));
  }

  apply(stream: TokenStream): TokenStream {
    const tokens: Token[] = [];
    let position = -1;
    let added = 0;
    stream.tokens.forEach((token, index) => {
      position += incrementAt(stream.tokens, index);
      const first = position;
      for (const piece of this.piecesOf(token)) {
        position = first + piece.position;
        tokens.push({ ...piece, position });
      }
      added += position - first;
    });
    return { tokens, positions: stream.positions + added };
  }

  /** What a token becomes, with positions counted from its own. */
  private piecesOf(token: Token): Token[] {
    const whole = { ...token, position: 0 };
    if (this.protectedWords.has(token.term) || (this.ignoresKeywords && token.keyword)) return [whole];
    const parts = this.splitter.split(token.term);
    if (parts[0]?.start === 0 && parts[0].end === token.term.length) return [whole];
    const edges = this.edgesOf(token.term, parts);
    // A character filter that changed the length leaves no way to place the parts in the text.
    const adjusts = this.adjustsOffsets && token.end - token.start === token.term.length;
    const pieces = edges.map(({ term, from, to, start, end }) => ({
      ...token,
      ...(adjusts && { start: token.start + start, end: token.start + end }),
      term,
      position: from,
      positionLength: to - from,
    }));
    const positionLength = edges.reduce((last, { to }) => Math.max(last, to), 1);
    return this.keepsOriginal ? [{ ...whole, positionLength }, ...pieces] : pieces;
  }

  private edgesOf(term: string, parts: WordPart[]): Edge[] {
    const edges: Edge[] = [];
    const add = (members: WordPart[], from: number, to: number) => {
      const text = members.map(({ start, end }) => term.slice(start, end)).join('');
      edges.push({ term: text, from, to, start: members[0].start, end: members.at(-1)!.end });
    };
    let node = 0;
    for (const run of runsOfOneKind(parts)) {
      const { kind } = run[0];
      const from = node;
      const generates = this.generates[kind] || parts.length === 1;
      if (generates) for (const part of run) add([part], node, ++node);
      if (this.catenates[kind] && (run.length > 1 || !generates)) add(run, from, generates ? node : ++node);
    }
    const isJoined = edges.some(({ start, end }) => start === parts[0].start && end === parts.at(-1)!.end);
    if (this.catenatesAll && parts.length > 0 && !isJoined) add(parts, 0, Math.max(node, 1));
    return edges.sort((a, b) => a.from - b.from || a.start - b.start || b.end - a.end);
  }
}

function runsOfOneKind(parts: WordPart[]): WordPart[][] {
  const runs: WordPart[][] = [];
  for (const part of parts) {
    if (runs.at(-1)?.[0].kind === part.kind) runs.at(-1)!.push(part);
    else runs.push([part]);
  }
  return runs;
}
