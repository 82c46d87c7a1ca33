import { parseSource } from '#json';
import { Mapping } from '#mapping';
import { parseQuery } from '#query';
import { Highlighter } from './highlighter';
import { parseHighlight } from './options';

const settings = { 'index.highlight.max_analyzed_offset': '500' };
const mapping = Mapping.of({
  settings,
  mappings: {
    properties: {
      body: { type: 'text', fields: { stems: { type: 'text', analyzer: 'english' } } },
      title: { type: 'text', copy_to: ['all', 'kept'] },
      notes: { type: 'text', index_options: 'offsets' },
      all: { type: 'text' },
      kept: { type: 'text', store: true },
      tag: { type: 'keyword', ignore_above: 10 },
      year: { type: 'integer' },
    },
  },
});

function highlight(source, query, section) {
  const parse = (json) => parseQuery(json, { mapping, index: 'birds', settings, now: 0 });
  const context = { mapping, query: parse(query), parseQuery: parse };
  return new Highlighter(parseHighlight(section), context).highlight(parseSource(JSON.stringify(source)));
}

function fragments(body, query, options = {}) {
  return highlight({ body }, query, { fields: { body: options } })?.body;
}

const STORY = 'An owl sat on the barn. Rain fell all night long. The barn owl saw a grey owl fly by.';
const OWL = { match: { body: 'owl' } };

describe('what is marked', () => {
  it.each([
    [{ match_phrase: { body: 'barn owl' } }, 'owl, <em>barn</em> <em>owl</em>, barn'],
    [{ match_phrase_prefix: { body: 'barn o' } }, 'owl, <em>barn</em> <em>owl</em>, barn'],
    [{ prefix: { body: 'ba' } }, 'owl, <em>barn</em> owl, <em>barn</em>'],
    [{ wildcard: { body: 'b?rn' } }, 'owl, <em>barn</em> owl, <em>barn</em>'],
    [{ fuzzy: { body: 'awl' } }, '<em>owl</em>, barn <em>owl</em>, barn'],
    [
      { bool: { should: OWL, must_not: { term: { body: 'barn' } } } },
      '<em>owl</em>, barn <em>owl</em>, barn',
    ],
  ])('%j', (query, expected) => {
    expect(fragments('owl, barn owl, barn', query)).toEqual([expected]);
  });

  it('keeps to the queried field unless told otherwise', () => {
    const source = { body: 'owl', title: 'Owl', year: 1 };
    expect(highlight(source, OWL, { fields: { '*': {} } })).toEqual({ body: ['<em>owl</em>'] });
    const section = { require_field_match: false, fields: [{ title: {} }, { year: {} }] };
    expect(highlight(source, OWL, section)).toEqual({ title: ['<em>Owl</em>'] });
  });

  it('takes a query of its own, and the matches of other fields', () => {
    const options = { highlight_query: { match: { 'body.stems': 'fly' } }, matched_fields: ['body.stems'] };
    expect(fragments('owl flying', OWL, options)).toEqual(['owl <em>flying</em>']);
  });

  it('shows copied text only in a stored field', () => {
    const query = { multi_match: { query: 'owl', fields: ['all', 'kept'] } };
    expect(highlight({ title: 'owl' }, query, { fields: { '*': {} } })).toEqual({ kept: ['<em>owl</em>'] });
  });

  it('marks a keyword whole, and not one that was too long to index', () => {
    const tag = ['Barn owl', 'Great grey owl'];
    expect(highlight({ tag }, { terms: { tag } }, { fields: { tag: {} } })).toEqual({
      tag: ['<em>Barn owl</em>'],
    });
  });

  it('stops at max_analyzer_offset, without which a long text is refused', () => {
    const body = `owl ${'x '.repeat(300)}owl`;
    expect(() => fragments(body, OWL)).toThrow('[index.highlight.max_analyzed_offset]');
    expect(fragments(body, OWL, { max_analyzer_offset: 20, fragment_size: 4 })).toEqual(['<em>owl</em> x']);
  });

  it('holds the plain highlighter to that limit whatever the mapping, and shows no text past it', () => {
    const marked = (options) =>
      highlight(
        { notes: `owl ${'x'.repeat(600)}` },
        { term: { notes: 'owl' } },
        { fields: { notes: options } },
      );
    expect(marked({}).notes).toHaveLength(1);
    expect(() => marked({ type: 'plain' })).toThrow('[index.highlight.max_analyzed_offset]');
    expect(marked({ type: 'plain', max_analyzer_offset: 6 }).notes).toEqual(['<em>owl</em> xx']);
  });
});

describe('fragments', () => {
  const first = 'An <em>owl</em> sat on the barn.';
  const last = 'The barn <em>owl</em> saw a grey <em>owl</em> fly by.';

  it.each([
    [{ fragment_size: 40 }, [first, last]],
    [{ fragment_size: 40, order: 'score' }, [last, first]],
    [{ fragment_size: 40, number_of_fragments: 1 }, [last]],
    [{ number_of_fragments: 0 }, [`${first} Rain fell all night long. ${last}`]],
    [{ type: 'plain', fragment_size: 20, number_of_fragments: 1 }, ['An <em>owl</em> sat on the']],
    [{ type: 'fvh', fragment_size: 18, number_of_fragments: 1 }, ['An <em>owl</em> sat on the barn']],
  ])('%j', (options, expected) => {
    expect(fragments(STORY, OWL, options)).toEqual(expected);
  });

  it.each([
    ['unified', 'An owl sat'],
    ['plain', 'An owl'],
    ['fvh', 'An owl sat'],
  ])('%s shows the start of a text with no match only if asked', (type, opening) => {
    expect(fragments(STORY, { match_all: {} }, { type })).toBeUndefined();
    expect(fragments(STORY, { match_all: {} }, { type, no_match_size: 8 })).toEqual([opening]);
  });

  it('never joins the values of an array', () => {
    expect(fragments(['an owl', 'a wren', 'owl two'], OWL)).toEqual(['an <em>owl</em>', '<em>owl</em> two']);
  });

  it('escapes the text but not the tags', () => {
    const options = { encoder: 'html', pre_tags: ['<b>'], post_tags: ['</b>'] };
    expect(fragments('<i>owl & co', OWL, options)).toEqual(['&lt;i&gt;<b>owl</b> &amp; co']);
  });

  it('stops at the phrase_limit with fvh, counted over all values', () => {
    const options = { type: 'fvh', phrase_limit: 2 };
    expect(fragments(['owl', 'owl owl', 'owl'], OWL, options)).toEqual(['<em>owl</em>', '<em>owl</em> owl']);
  });

  it('gives each clause its own tags with fvh, and a phrase one pair', () => {
    const query = { bool: { should: [{ match_phrase: { body: 'barn owl' } }, { term: { body: 'wren' } }] } };
    const options = { type: 'fvh', pre_tags: ['[', '{'], post_tags: [']', '}'] };
    expect(fragments('a wren, a barn owl', query, options)).toEqual(['a {wren}, a [barn owl]']);
  });
});

it.each([
  [{ fields: { body: { fragment_sise: 1 } } }, 'x_content_parse_exception'],
  [{ fields: ['body'] }, 'x_content_parse_exception'],
  [{ pre_tags: ['<b>'] }, 'parsing_exception'],
  [{ type: 'fancy' }, 'illegal_argument_exception'],
  [{ fields: { body: { boundary_scanner: 'chars' } } }, 'illegal_argument_exception'],
])('refuses %j', (section, type) => {
  expect(() => highlight({}, OWL, section)).toThrow(expect.objectContaining({ type }));
});
