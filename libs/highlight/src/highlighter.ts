import type { Analyzer } from '#analysis';
import { illegalArgument, unsupported } from '#errors';
import type { JsonValue, SourceObject } from '#json';
import type { FieldType, Mapping } from '#mapping';
import { soughtBy, type Query, type SoughtText } from '#query';
import { INDEX_SETTINGS } from '#settings';
import { fastVectorFragments } from './fast-vector';
import { render } from './fragment';
import { byOffset, findMarks, type MarkedValue } from './marks';
import type { FieldOptions, HighlightRequest } from './options';
import { plainFragments } from './plain';
import { unifiedFragments } from './unified';

/** The index and the query whose hits are highlighted. */
export interface HighlightContext {
  mapping: Mapping;
  query: Query;
  /** Parses a `highlight_query` against the same index. */
  parseQuery(json: JsonValue): Query;
}

/** One way to analyse a field's text, and what to look for in the tokens. */
interface Reading {
  analyzer: Analyzer;
  sought: SoughtText[];
}

interface Target {
  name: string;
  field: FieldType;
  options: FieldOptions;
  readings: Reading[];
}

const LENGTH_SETTING = 'index.highlight.max_analyzed_offset';
const FRAGMENTERS = { unified: unifiedFragments, plain: plainFragments, fvh: fastVectorFragments };

/** Highlights the hits of one search in one index, by analysing their sources again. */
export class Highlighter {
  private readonly targets = new Map<string, Target>();
  private readonly maxLength: number;

  /** Throws a 400 for a bad `highlight_query`, or for options that do not go together. */
  constructor(
    request: HighlightRequest,
    private readonly context: HighlightContext,
  ) {
    this.maxLength = INDEX_SETTINGS.number(context.mapping.settings, LENGTH_SETTING);
    for (const { pattern, options } of request.fields) {
      this.validate(options);
      const { highlightQuery } = options;
      const sought = soughtBy(
        highlightQuery === undefined ? context.query : context.parseQuery(highlightQuery),
      );
      for (const name of context.mapping.fieldsMatching(pattern)) {
        const field = context.mapping.field(name);
        if (!field?.text) continue;
        this.targets.set(name, { name, field, options, readings: this.readingsOf(field, options, sought) });
      }
    }
  }

  /**
   * The `highlight` of a hit, or `undefined` if no field has a fragment. Throws `illegal_argument_exception` for
   * a text longer than the index allows.
   */
  highlight(source: SourceObject): Record<string, string[]> | undefined {
    const entries = [...this.targets.values()]
      .map((target) => [target.name, this.fragmentsOf(target, source)] as const)
      .filter(([, fragments]) => fragments.length > 0);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }

  private validate({ type, boundaryScanner, matchedFields, maxAnalyzerOffset = 0 }: FieldOptions): void {
    if (type === 'unified' && boundaryScanner === 'chars') {
      throw illegalArgument('the [unified] highlighter takes [sentence] or [word] as its [boundary_scanner]');
    }
    if (type === 'plain' && matchedFields) throw unsupported('[matched_fields] with the [plain] highlighter');
    if (maxAnalyzerOffset > this.maxLength) {
      throw illegalArgument(
        `[max_analyzer_offset] must not exceed [${LENGTH_SETTING}], which is ${this.maxLength}`,
      );
    }
  }

  private readingsOf(field: FieldType, options: FieldOptions, sought: SoughtText[]): Reading[] {
    const { mapping } = this.context;
    const matched = (options.matchedFields ?? []).flatMap((name) => mapping.field(name) ?? []);
    const fields = options.type === 'fvh' && options.matchedFields ? matched : [field, ...matched];
    return [...new Set(fields.filter(({ text }) => text).map(({ name }) => name))].map((name) => ({
      analyzer: mapping.indexAnalyzer(name)!,
      sought: options.requireFieldMatch ? sought.filter((item) => item.field === name) : sought,
    }));
  }

  private fragmentsOf(target: Target, source: SourceObject): string[] {
    const { field, options, readings } = target;
    if (options.noMatchSize === 0 && readings.every(({ sought }) => sought.length === 0)) return [];
    const values = this.valuesOf(target, source);
    const fragments = FRAGMENTERS[options.type](values, options, field.family === 'keyword');
    const rendered = fragments.map((fragment) => render(fragment, options));
    return options.type === 'unified' ? rendered.map((text) => text.trim()) : rendered;
  }

  private valuesOf({ name, field, options, readings }: Target, source: SourceObject): MarkedValue[] {
    const { mapping } = this.context;
    // As in OpenSearch, text that `copy_to` brings is shown only if the field is stored.
    const texts = (field.stored ? mapping.storedValues(name, source) : mapping.ownValues(name, source)).map(
      String,
    );
    const length = texts.reduce((sum, text) => sum + text.length, 0);
    // OpenSearch reads such a field's offsets from the index, so users expect no limit on it.
    const hasOffsets = field.text?.hasOffsetVectors || field.text?.indexOptions === 'offsets';
    const isUnlimited = options.type === 'fvh' || (options.type === 'unified' && hasOffsets);
    if (length > this.maxLength && options.maxAnalyzerOffset === undefined && !isUnlimited) {
      throw illegalArgument(
        `[${name}] has ${length} characters, more than the ${this.maxLength} that are analysed for highlighting; ` +
          `set [max_analyzer_offset] in the request, or raise [${LENGTH_SETTING}]`,
      );
    }
    let lastStart = options.maxAnalyzerOffset ?? Infinity;
    return texts.map((text) => {
      // The plain highlighter shows no more than it has analysed.
      const value = markValue(
        options.type === 'plain' ? text.slice(0, lastStart) : text,
        readings,
        lastStart,
      );
      if (options.type === 'unified') lastStart -= text.length + 1;
      return value;
    });
  }
}

/** In UTF-16 units: how far past `max_analyzer_offset` the text is read, so that the token there is whole. */
const TOKEN_ALLOWANCE = 32_768;

function markValue(text: string, readings: Reading[], lastStart: number): MarkedValue {
  const head = text.slice(0, Math.max(0, lastStart + TOKEN_ALLOWANCE));
  const tokens = readings.map(({ analyzer }) =>
    analyzer.tokens(head).filter(({ start }) => start <= lastStart),
  );
  const marks = readings.flatMap(({ sought }, index) => findMarks(tokens[index], sought));
  return {
    text,
    tokens: tokens[0] ?? [],
    marks: marks.filter(({ start, end }) => end > start).sort(byOffset),
  };
}
