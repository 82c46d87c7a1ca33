import type { Definition } from '../definition';
import type { CharFilter } from '../parts';
import { TextEditor } from './text-editor';

/** These may stand inside a word, so they leave nothing behind. Any other tag leaves a line break. */
const INLINE_TAGS = new Set(
  (
    'a abbr acronym b basefont bdo big cite code dfn em font i img input kbd label q s samp select small span ' +
    'strike strong sub sup textarea tt u var'
  ).split(' '),
);

const ENTITY = /&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|[a-zA-Z][a-zA-Z0-9]{1,31});/;
const NAME = String.raw`[a-zA-Z_:\u00c0-\ud7ff][\w:.\u00c0-\ud7ff-]*`;
/** Past any real tag. Each value takes room on the stack of the regular expression, which must not overflow. */
const MAX_ATTRIBUTES = 1000;
const ATTRIBUTES = String.raw`\s[^<>"']*(?:(?:"[^"<]*"|'[^'<]*')[^<>"']*){0,${MAX_ATTRIBUTES}}`;
const TAG = new RegExp(String.raw`<\s*(?<slash>/\s*)?(?<name>${NAME})(?:${ATTRIBUTES})?/?>`);
const OPENING = /<!--|<!\[CDATA\[|<[!?]/;
const MARKUP = new RegExp([ENTITY, TAG, OPENING].map((pattern) => pattern.source).join('|'), 'g');

export function htmlStrip(definition: Definition): CharFilter {
  const keptTags = new Set(definition.list('escaped_tags')?.map((tag) => tag.toLowerCase()));
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use, for a quick start
  const { decodeHTMLStrict } = require('entities/decode') as { decodeHTMLStrict(text: string): string };

  function strip(text: string, match: RegExpExecArray, editor: TextEditor): number {
    const [markup] = match;
    const end = match.index + markup.length;
    if (markup.startsWith('&')) {
      const decoded = markup === '&nbsp;' ? ' ' : decodeHTMLStrict(markup);
      if (decoded !== markup) editor.replace(match.index, end, decoded);
      return end;
    }
    const name = match.groups?.name?.toLowerCase();
    if (name === undefined) return stripDeclaration(text, match.index, markup, editor);
    if (keptTags.has(name)) return end;
    const hidesContent =
      (name === 'script' || name === 'style') && !match.groups?.slash && !markup.endsWith('/>');
    const tagEnd = hidesContent ? endOf(new RegExp(`</\\s*${name}\\s*>`, 'gi'), text, end) : end;
    editor.replace(match.index, tagEnd, INLINE_TAGS.has(name) ? '' : '\n');
    return tagEnd;
  }

  return {
    normalizes: false,
    apply(text) {
      const editor = new TextEditor(text);
      MARKUP.lastIndex = 0;
      for (let match; (match = MARKUP.exec(text));) MARKUP.lastIndex = strip(text, match, editor);
      return editor.finish();
    },
  };
}

/** Removes a comment, doctype or processing instruction, or the brackets around character data. */
function stripDeclaration(text: string, start: number, opening: string, editor: TextEditor): number {
  const contentStart = start + opening.length;
  if (opening !== '<![CDATA[') {
    const end = endOf(opening === '<!--' ? /-->/g : />/g, text, contentStart);
    editor.replace(start, end, '');
    return end;
  }
  editor.replace(start, contentStart, '');
  const closing = text.indexOf(']]>', contentStart);
  if (closing < 0) return text.length;
  editor.replace(closing, closing + 3, '');
  return closing + 3;
}

function endOf(closing: RegExp, text: string, from: number): number {
  closing.lastIndex = from;
  return closing.test(text) ? closing.lastIndex : text.length;
}
