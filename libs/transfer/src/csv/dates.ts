export const DATE_ORDERS = ['dmy', 'mdy'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
/** Two-digit years below this are in the 2000s, as in POSIX. */
const CENTURY_PIVOT = 69;

const TIME =
  /(?:T|,? +)(\d{1,2}):(\d\d)(:\d\d(?:[.,]\d{1,9})?)? ?([ap]m)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i;
const YEAR_FIRST = /^(?<year>\d{4})([-/.])(?<month>\d\d?)\2(?<day>\d\d?)$/;
const WITH_DOTS = /^(?<day>\d\d?)\. ?(?<month>\d\d?)\. ?(?<year>\d{4})$/;
const NAME_SECOND = /^(?:[a-z]+, )?(?<day>\d\d?)[ -](?<month>[a-z]{3,9})\.?,?[ -](?<year>\d{4}|\d\d)$/i;
const NAME_FIRST = /^(?:[a-z]+, )?(?<month>[a-z]{3,9})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})$/i;
/** With hyphens a short year is left alone, since bank codes look the same. */
const DAY_FIRST = /^(?<day>\d\d?)([/-])(?<month>\d\d?)\2(?<year>\d{4}|(?<=\/)\d\d)$/;
const MONTH_FIRST = /^(?<month>\d\d?)([/-])(?<day>\d\d?)\2(?<year>\d{4}|(?<=\/)\d\d)$/;

const SPELLINGS: Record<DateOrder, RegExp[]> = {
  dmy: [YEAR_FIRST, DAY_FIRST, WITH_DOTS, NAME_SECOND, NAME_FIRST],
  mdy: [YEAR_FIRST, MONTH_FIRST, WITH_DOTS, NAME_SECOND, NAME_FIRST],
};

const twoDigits = (value: number): string => String(value).padStart(2, '0');

function readDay(text: string, order: DateOrder): string | undefined {
  const parts = SPELLINGS[order].find((spelling) => spelling.test(text))?.exec(text)?.groups;
  if (!parts) return undefined;
  const century = Number(parts.year) < CENTURY_PIVOT ? '20' : '19';
  const year = parts.year.length === 2 ? century + parts.year : parts.year;
  const month =
    Number(parts.month) || MONTHS.findIndex((name) => name.startsWith(parts.month.toLowerCase())) + 1;
  const day = Number(parts.day);
  const daysInMonth = new Date(Date.UTC(Number(year), month, 0)).getUTCDate();
  if (month < 1 || month > 12 || day < 1 || day > daysInMonth) return undefined;
  return `${year}-${twoDigits(month)}-${twoDigits(day)}`;
}

function readTime([, hours, minutes, seconds = ':00', half, zone = '']: string[]): string | undefined {
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds.slice(1, 3)) > 59)
    return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(hours);
  return `${twoDigits(hour)}:${minutes}${seconds.replace(',', '.')}${/^[a-z]/i.test(zone) ? 'Z' : zone}`;
}

/** A cell as an ISO 8601 date, with its time and offset if it has them, or undefined if it is no date. */
export function readDate(cell: string, order: DateOrder): string | undefined {
  const clock = TIME.exec(cell);
  const day = readDay(clock ? cell.slice(0, clock.index) : cell, order);
  if (!clock || !day) return day;
  const time = readTime(clock);
  return time && `${day}T${time}`;
}
