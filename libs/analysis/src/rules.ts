import type { Definition } from './definition';

const CONTROLS: Record<string, string> = { n: '\n', t: '\t', r: '\r', b: '\b', f: '\f' };

/** Resolves the backslash escapes by which a rule names white space or any UTF-16 unit. */
export function unescapeRule(text: string, definition: Definition): string {
  return text.replace(/\\(u[0-9a-fA-F]{4}|.?)/gs, (_, escape: string) => {
    if (escape === '' || escape === 'u') throw definition.invalid(`[${text}] has an unfinished escape`);
    if (escape.length > 1) return String.fromCharCode(parseInt(escape.slice(1), 16));
    return CONTROLS[escape] ?? escape;
  });
}

/** Splits `from => to` at its last arrow. */
export function splitRule(rule: string, definition: Definition): [string, string] {
  const arrow = rule.lastIndexOf('=>');
  const from = rule.slice(0, Math.max(arrow, 0)).trim();
  if (from === '') throw definition.invalid(`the rule [${rule}] must have the form [from => to]`);
  return [from, rule.slice(arrow + 2).trim()];
}
