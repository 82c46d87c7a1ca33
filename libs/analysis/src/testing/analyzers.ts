import { Analyzers } from '../analyzers';

/** The settings of an index whose analyzer `test` has these parts, each a name or a definition. */
export function settingsOf({ tokenizer = 'whitespace', filter = [], char_filter = [] }) {
  const settings = {};
  const define = (kind, part, index = 0) => {
    if (typeof part === 'string') return part;
    for (const [option, value] of Object.entries(part)) {
      settings[`index.analysis.${kind}.part${index}.${option}`] = Array.isArray(value)
        ? value
        : String(value);
    }
    return `part${index}`;
  };
  settings['index.analysis.analyzer.test.tokenizer'] = define('tokenizer', tokenizer);
  settings['index.analysis.analyzer.test.filter'] = filter.map((part, index) =>
    define('filter', part, index),
  );
  settings['index.analysis.analyzer.test.char_filter'] = char_filter.map((part, index) =>
    define('char_filter', part, index),
  );
  return settings;
}

export function custom(parts) {
  return Analyzers.of(settingsOf(parts)).analyzer('test');
}

export function termsOf(analyzer, text) {
  return analyzer.tokens(text).map(({ term }) => term);
}

/** Tokens as `term@position`, with `+length` for one that spans several positions. */
export function graphOf(analyzer, text) {
  return analyzer
    .tokens(text)
    .map(
      ({ term, position, positionLength }) =>
        `${term}@${position}${positionLength > 1 ? `+${positionLength}` : ''}`,
    )
    .join(' ');
}
