const BYTE_UNITS = ['B', 'KB', 'MB', 'GB', 'TB', 'PB'];

export function formatCount(count: number | string): string {
  return Number(count).toLocaleString('en');
}

/** Such as `1 change` or `1,200 changes`. */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatBytes(bytes: number): string {
  const power = Math.floor(Math.log2(Math.max(bytes, 1)) / 10);
  return `${(bytes / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${BYTE_UNITS[power]}`;
}

/** To the second, in UTC, as the API gives times. The whole time is its tooltip. */
export function Moment({ at, withFraction }: { at: string | number; withFraction?: boolean }) {
  const exact = typeof at === 'string' ? at : new Date(at).toISOString();
  return (
    <time dateTime={exact} title={exact}>
      {exact.replace('T', ' ').replace(withFraction ? 'Z' : /(\.\d+)?Z$/, '')}
    </time>
  );
}

/** The style sheet colours the words that it knows, such as `delete` or `green`. */
export function Badge({ word }: { word: string }) {
  return (
    <span class="badge" data-word={word.toLowerCase()}>
      {word.toLowerCase().replace('_', ' ')}
    </span>
  );
}

export function Share({ label, part, whole }: { label: string; part: number; whole: number }) {
  const percent = whole > 0 ? Math.round((100 * part) / whole) : 0;
  return (
    <span class="share" title={`${formatBytes(part)} of ${formatBytes(whole)}`}>
      <progress aria-label={label} max={100} value={percent} /> {percent}%
    </span>
  );
}
