import type { Definition } from '../definition';
import { compilePattern, compileReplacement } from '../java-pattern';
import type { CharFilter } from '../parts';
import { splitRule, unescapeRule } from '../rules';
import { htmlStrip } from './html-strip';
import { TextEditor } from './text-editor';

export const CHAR_FILTERS = new Map<string, (definition: Definition) => CharFilter>([
  ['html_strip', htmlStrip],
  ['mapping', mapping],
  ['pattern_replace', patternReplace],
]);

function mapping(definition: Definition): CharFilter {
  const replacements = new Map<string, string>();
  for (const rule of definition.rules('mappings')) {
    const [from, to] = splitRule(rule, definition).map((side) => unescapeRule(side, definition));
    if (replacements.has(from)) throw definition.invalid(`[mappings] has two rules for [${from}]`);
    replacements.set(from, to);
  }
  const firstUnits = new Set(Array.from(replacements.keys(), (from) => from[0]));
  const lengths = [...new Set(Array.from(replacements.keys(), (from) => from.length))].sort((a, b) => b - a);
  const longestAt = (text: string, at: number) =>
    lengths.map((length) => text.slice(at, at + length)).find((from) => replacements.has(from));
  return {
    normalizes: true,
    apply(text) {
      const editor = new TextEditor(text);
      for (let at = 0; at < text.length;) {
        const from = firstUnits.has(text[at]) ? longestAt(text, at) : undefined;
        if (from) editor.replace(at, at + from.length, replacements.get(from)!);
        at += from?.length ?? 1;
      }
      return editor.finish();
    },
  };
}

function patternReplace(definition: Definition): CharFilter {
  const pattern = compilePattern(definition.requiredText('pattern'), definition);
  const replacementOf = compileReplacement(pattern, definition);
  return {
    normalizes: true,
    apply(text) {
      const editor = new TextEditor(text);
      for (const match = pattern.matcher(text); match.find();) {
        editor.replace(match.start(), match.end(), replacementOf(match));
      }
      return editor.finish();
    },
  };
}
