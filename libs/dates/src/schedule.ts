import { Cron } from 'croner';
import { illegalArgument, messageOf, unsupported } from '#errors';
import { parseDuration } from '#notation';

/** Times at which something recurs. All of them are epoch milliseconds. */
export interface Schedule {
  /** The first time later than `after`, if there is one. An interval is counted from `origin`. */
  next(after: number, origin: number): number | undefined;
}

const CRON_FIELDS = 'seconds, minutes, hours, day of month, month, day of week and an optional year';
const [DAY_OF_MONTH, DAY_OF_WEEK] = [3, 5];
/** The lowest and highest value of each field up to the month. */
const FIELD_BOUNDS = [
  [0, 59],
  [0, 59],
  [0, 23],
  [1, 31],
  [1, 12],
];

/** Reads an interval such as `6h`, or a cron expression as `parseCron` does. */
export function parseSchedule(text: string, name: string): Schedule {
  if (/\s/.test(text.trim())) return parseCron(text, name);
  if (!/^\d+[a-z]+$/i.test(text.trim())) {
    throw illegalArgument(
      `invalid schedule [${text}]: [${name}] must be an interval such as 6h, or a cron expression such as 0 30 1 * * ?`,
    );
  }
  const length = parseDuration(text, name);
  if (length < 1 || !Number.isSafeInteger(length)) {
    throw illegalArgument(
      `invalid schedule [${text}]: an interval is a whole number of milliseconds above 0`,
    );
  }
  return {
    next: (after, origin) => origin + (Math.floor(Math.max(after - origin, 0) / length) + 1) * length,
  };
}

/** Reads Elasticsearch's cron syntax, in UTC: seconds come first, one day field is `?`, and Sunday is 1. */
export function parseCron(text: string, name: string): Schedule {
  const refuse = (problem: string) => illegalArgument(`invalid schedule [${text}] in [${name}]: ${problem}`);
  const fields = text.trim().toUpperCase().split(/\s+/);
  if (fields.length < 6 || fields.length > 7) throw refuse(`a cron expression has ${CRON_FIELDS}`);
  const unspecified = fields.flatMap((field, place) => (field.includes('?') ? [place] : []));
  const [place] = unspecified;
  if (unspecified.length !== 1 || ![DAY_OF_MONTH, DAY_OF_WEEK].includes(place) || fields[place] !== '?') {
    throw refuse('either the day of month or the day of week must be ?, and no other field');
  }
  if (fields[DAY_OF_MONTH].startsWith('L-'))
    throw unsupported(`an offset from [L] in the schedule [${text}]`);
  try {
    const options = { utcOffset: 0, alternativeWeekdays: true, sloppyRanges: true };
    const cron = new Cron(fields.map(inCronerSyntax).join(' '), options);
    return { next: (after) => cron.nextRun(new Date(after))?.getTime() };
  } catch (error) {
    throw refuse(messageOf(error).replace(/^CronPattern: /, ''));
  }
}

function inCronerSyntax(field: string, place: number): string {
  if (place === DAY_OF_WEEK && field === 'L') return 'SAT';
  if (place >= FIELD_BOUNDS.length) return field;
  const items = field.split(',');
  return items.map((item) => unwrapRange(item, FIELD_BOUNDS[place])).join(',');
}

/** Lists the values of a range that runs past its field's end, such as the hours `22-2`. */
function unwrapRange(item: string, [lowest, highest]: number[]): string {
  const match = /^(\d+)-(\d+)(?:\/([1-9]\d*))?$/.exec(item);
  if (!match) return item;
  const [from, to, step] = [Number(match[1]), Number(match[2]), Number(match[3] ?? 1)];
  if (from <= to || from > highest || to < lowest) return item;
  const span = highest - lowest + 1;
  const values: number[] = [];
  for (let value = from; value <= to + span; value += step) values.push(((value - lowest) % span) + lowest);
  return values.join(',');
}
