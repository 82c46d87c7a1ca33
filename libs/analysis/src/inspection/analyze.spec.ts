import { Analyzers } from '../analyzers';
import { inspectAnalysis } from './analyze';

const index = {
  settings: { 'index.analyze.max_token_count': '3' },
  analyzerOf: (field) => (field === 'title' ? Analyzers.of({}).analyzer('english') : undefined),
};

describe('inspectAnalysis', () => {
  it('carries positions and offsets on from one text to the next', () => {
    expect(inspectAnalysis({ field: 'title', text: ['Owls', 'hoot'] }, index).tokens).toEqual([
      { token: 'owl', start_offset: 0, end_offset: 4, type: '<ALPHANUM>', position: 0 },
      { token: 'hoot', start_offset: 5, end_offset: 9, type: '<ALPHANUM>', position: 101 },
    ]);
  });

  it('takes filters with no tokenizer as a normalizer', () => {
    expect(inspectAnalysis({ filter: ['lowercase'], text: 'A B' }).tokens).toMatchObject([{ token: 'a b' }]);
  });

  it('explains each step of a chain', () => {
    const body = { char_filter: ['html_strip'], tokenizer: 'letter', filter: [{ type: 'stemmer' }] };
    expect(inspectAnalysis({ ...body, text: '<i>owls</i>', explain: true }).detail).toMatchObject({
      custom_analyzer: true,
      charfilters: [{ name: 'html_strip', filtered_text: ['owls'] }],
      tokenizer: { name: 'letter', tokens: [{ token: 'owls', start_offset: 3 }] },
      tokenfilters: [
        { name: '__anonymous__stemmer', tokens: [{ token: 'owl', bytes: '[6f 77 6c]', keyword: false }] },
      ],
    });
  });

  it.each([
    [{}, 'action_request_validation_exception'],
    [{ text: 'a', analyzer: 'simple', tokenizer: 'letter' }, 'action_request_validation_exception'],
    [{ text: 'a', analyser: 'simple' }, 'x_content_parse_exception'],
    [{ text: { a: 1 } }, 'x_content_parse_exception'],
    [{ text: 'a', filter: [{ min: 1 }] }, 'illegal_argument_exception'],
    [{ text: ['a b', 'c d'] }, 'illegal_argument_exception'],
  ])('refuses %j', (body, type) => {
    expect(() => inspectAnalysis(body, index)).toThrow(expect.objectContaining({ type }));
  });
});
