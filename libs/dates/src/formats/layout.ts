import type { Instant } from '../instant';
import type { TimeZone } from '../time-zone';

export interface ParseOptions {
  /** For a text that names none. Default UTC. */
  zone?: TimeZone;
  /** Whether the parts of the time of day that the text leaves out are the last possible, not the first. */
  roundUp?: boolean;
}

/** One way to write a date. */
export interface Layout {
  parse(text: string, options: ParseOptions): Instant | undefined;
  print(instant: Instant, zone: TimeZone): string;
}
