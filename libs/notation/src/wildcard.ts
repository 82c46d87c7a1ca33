export function isWildcard(pattern: string): boolean {
  return pattern.includes('*');
}

/** Whether `text` fits `pattern`, in which only `*` is special. It never backtracks. */
export function matchesWildcard(pattern: string, text: string): boolean {
  const parts = pattern.split('*');
  if (parts.length === 1) return pattern === text;
  const suffix = parts[parts.length - 1];
  if (!text.startsWith(parts[0]) || !text.endsWith(suffix)) return false;
  let at = parts[0].length;
  for (const part of parts.slice(1, -1)) {
    const found = text.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return at <= text.length - suffix.length;
}
