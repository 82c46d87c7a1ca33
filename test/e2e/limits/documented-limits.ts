import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface DocumentedLimit {
  name: string;
  /** An HTTP status, or in the inbox's rows what becomes of the message. */
  outcome: string;
}

/** The rows of the manual's table of limits. Of a last cell with a remark, such as `400; OpenSearch: 503`, the start. */
export function documentedLimits(): DocumentedLimit[] {
  const page = readFileSync(join(__dirname, '../../../docs/security.md'), 'utf8');
  const rows = page
    .slice(page.indexOf('\n## Limits'))
    .split('\n')
    .filter((line) => line.startsWith('|'))
    .map((line) => line.split('|').map((cell) => cell.trim()));
  return rows
    .slice(2)
    .filter(([, name]) => !name.startsWith('**'))
    .map(([, name, , , pastIt]) => ({ name, outcome: pastIt.split(/[,;]/)[0] }));
}
