import { unsupported } from '#errors';
import { isJsonObject, type JsonValue } from '#json';
import { DslObject, OPTION_ERROR } from '#query';

/** How to highlight one field. Sizes and offsets count UTF-16 units. */
export interface FieldOptions {
  type: 'unified' | 'plain' | 'fvh';
  preTags: string[];
  postTags: string[];
  encoder: 'default' | 'html';
  fragmentSize: number;
  /** With 0, each value that matches is shown whole. */
  numberOfFragments: number;
  order: 'none' | 'score';
  noMatchSize: number;
  requireFieldMatch: boolean;
  highlightQuery?: JsonValue;
  matchedFields?: string[];
  maxAnalyzerOffset?: number;
  fragmenter: 'span' | 'simple';
  fragmentOffset: number;
  /** Matches of a field that `fvh` looks at, from the first. */
  phraseLimit: number;
  boundaryScanner?: 'chars' | 'sentence' | 'word';
  boundaryChars: string;
  boundaryMaxScan: number;
}

/** The `highlight` section of a search, as plain data. */
export interface HighlightRequest {
  fields: { pattern: string; options: FieldOptions }[];
}

const DEFAULTS: FieldOptions = {
  type: 'unified',
  preTags: ['<em>'],
  postTags: ['</em>'],
  encoder: 'default',
  fragmentSize: 100,
  numberOfFragments: 5,
  order: 'none',
  noMatchSize: 0,
  requireFieldMatch: true,
  fragmenter: 'span',
  fragmentOffset: 6,
  phraseLimit: Infinity,
  boundaryChars: '.,!? \t\n',
  boundaryMaxScan: 20,
};
const STYLED_TAGS = Array.from({ length: 10 }, (_, index) => `<em class="hlt${index + 1}">`);
/** Java breaks words in these languages with a dictionary. Every other locale has the same rules. */
const DICTIONARY_LOCALE = /^th(?:[-_]|$)/i;

/** Reads the `highlight` section. Throws a 400 for an option that is wrong or not supported. */
export function parseHighlight(json: JsonValue): HighlightRequest {
  return DslObject.read(json, 'highlight', readSection, OPTION_ERROR);
}

function readSection(section: DslObject): HighlightRequest {
  const shared = readOptions(section, DEFAULTS);
  const fields = (section.list('fields') ?? []).flatMap((entry) => {
    if (!isJsonObject(entry)) throw section.error('needs [fields] to be an object, or a list of objects');
    return Object.entries(entry).map(([pattern, json]) => ({
      pattern,
      options: DslObject.read(json, pattern, (field) => readOptions(field, shared), OPTION_ERROR),
    }));
  });
  return { fields };
}

function readOptions(object: DslObject, inherited: FieldOptions): FieldOptions {
  object.refuse('options');
  readIdleOptions(object);
  const margin = object.integer('fragment_offset', -1) ?? -1;
  return {
    ...readTags(object, inherited),
    type: object.oneOf('type', ['unified', 'plain', 'fvh']) ?? inherited.type,
    encoder: object.oneOf('encoder', ['default', 'html']) ?? inherited.encoder,
    fragmentSize: object.integer('fragment_size', 0) ?? inherited.fragmentSize,
    numberOfFragments: object.integer('number_of_fragments', 0) ?? inherited.numberOfFragments,
    order: object.oneOf('order', ['none', 'score']) ?? inherited.order,
    noMatchSize: object.integer('no_match_size', 0) ?? inherited.noMatchSize,
    requireFieldMatch: object.boolean('require_field_match') ?? inherited.requireFieldMatch,
    highlightQuery: object.value('highlight_query') ?? inherited.highlightQuery,
    matchedFields: object.strings('matched_fields') ?? inherited.matchedFields,
    maxAnalyzerOffset: object.integer('max_analyzer_offset', 1) ?? inherited.maxAnalyzerOffset,
    fragmenter: object.oneOf('fragmenter', ['span', 'simple']) ?? inherited.fragmenter,
    fragmentOffset: margin < 0 ? inherited.fragmentOffset : margin,
    phraseLimit: object.integer('phrase_limit', 0) ?? inherited.phraseLimit,
    boundaryScanner:
      object.oneOf('boundary_scanner', ['chars', 'sentence', 'word']) ?? inherited.boundaryScanner,
    boundaryChars: object.string('boundary_chars') ?? inherited.boundaryChars,
    boundaryMaxScan: object.integer('boundary_max_scan', 0) ?? inherited.boundaryMaxScan,
  };
}

/** These have nothing to change: text always comes from the source, and OpenSearch itself never reads `highlight_filter`. */
function readIdleOptions(object: DslObject): void {
  object.boolean('force_source');
  object.boolean('highlight_filter');

  const locale = object.string('boundary_scanner_locale') ?? '';
  if (DICTIONARY_LOCALE.test(locale)) throw unsupported(`[boundary_scanner_locale] [${locale}]`);
}

function readTags(object: DslObject, inherited: FieldOptions): Pick<FieldOptions, 'preTags' | 'postTags'> {
  const schema = object.oneOf('tags_schema', ['default', 'styled']);
  const base = schema
    ? { ...DEFAULTS, preTags: schema === 'styled' ? STYLED_TAGS : DEFAULTS.preTags }
    : inherited;
  if (object.has('pre_tags') && !object.has('post_tags')) {
    throw object.error('has [pre_tags], so it needs [post_tags] too', 'parsing_exception');
  }
  const preTags = object.strings('pre_tags') ?? base.preTags;
  const postTags = object.strings('post_tags') ?? base.postTags;
  if (preTags.length === 0 || postTags.length === 0)
    throw object.error('needs at least one tag in [pre_tags] and [post_tags]');
  return { preTags, postTags };
}
