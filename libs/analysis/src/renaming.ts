import { Definition } from './definition';
import { compilePattern, compileReplacement, replaceMatches } from './java-pattern';

/** Java's `replaceAll`, in linear time. `label` names the pattern in errors. */
export function compileRenaming(
  source: string,
  replacement: string,
  label: string,
): (name: string) => string {
  const definition = new Definition(`[${label}]`, new Map([['replacement', replacement]]));
  const pattern = compilePattern(source, definition);
  const replacementOf = compileReplacement(pattern, definition);
  return (name) => replaceMatches(name, pattern, replacementOf, true);
}
