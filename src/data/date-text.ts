export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );

const TIME =
  /(?:T|,? )(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([ap]m)? ?(?:Z|UTC|GMT|([-+])(\d\d):?(\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$|^(\d{4})-(\d\d)$|^(\d{4})(\d\d)(\d\d)$/;
/** With points the year has four digits, since 1.2.10 is more often a version. */
const YEAR_UNSURE = /^(\d\d?)([-/])(\d\d?)\2(\d\d|\d{4})$|^(\d\d?)(\.)(\d\d?)\.(\d{4})$/;
const DAY_THEN_NAME = /^(\d\d?)\.?[- ]([a-z]{3,9})\.?,?[- ](\d\d|\d{4})$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.? (\d\d?),? (\d{4})$/i;

type Day = readonly [year: number, month: number, day: number];

/**
 * Milliseconds since 1970, to the microsecond, or NaN. A time without a zone is taken as UTC on
 * every machine.
 */
export function parseDate(text: string, order: DateOrder): number {
  if (text.length < 6 || text.length > 60) return Number.NaN;
  const time = TIME.exec(text);
  const [year, month, day] = dayOf(text.slice(0, time?.index), order) ?? [];
  if (year === undefined || month === undefined) return Number.NaN;
  const midnight = midnightOf(year, month, day ?? 1);
  return time ? withFraction(midnight + sinceMidnight(time), time[4] ?? "") : midnight;
}

/** NaN if there is no such day. */
export function midnightOf(year: number, month: number, day: number): number {
  const midnight = new Date(0);
  midnight.setUTCFullYear(year, month - 1, day);
  return midnight.getUTCMonth() === month - 1 ? midnight.getTime() : Number.NaN;
}

/** Adds a second's decimals. Exported code does the same sum, so that both round alike. */
export function withFraction(time: number, decimals: string): number {
  const digits = decimals.padEnd(6, "0");
  const whole = time + Number(digits.slice(0, 3));
  const exact = whole + Number(digits.slice(3, 6)) / 1000;
  // Centuries from now, a double is too coarse and would round up to the next millisecond.
  return exact < whole + 1 ? exact : whole;
}

/** Whether reading the text takes `--date-order`, as 01/02/2024 does. */
export const needsOrder = (text: string): boolean => /^\d\d?[-/.]\d/.test(text);

export const isAnyDate = (text: string): boolean =>
  DATE_ORDERS.some((order) => !Number.isNaN(parseDate(text, order)));

function dayOf(text: string, order: DateOrder): Day | undefined {
  const iso = YEAR_FIRST.exec(text);
  if (iso) {
    const [year, month, day = 1] = iso.slice(1).map(Number).filter(Number.isFinite);
    return [year, month, day];
  }
  const unsure = YEAR_UNSURE.exec(text);
  if (unsure) {
    const [first, , second, third] = unsure.slice(1).filter(Boolean);
    if (order === "dmy") return [fullYear(third), Number(second), Number(first)];
    if (order === "mdy") return [fullYear(third), Number(first), Number(second)];
    return third.length === 2 ? [fullYear(first), Number(second), Number(third)] : undefined;
  }
  const british = DAY_THEN_NAME.exec(text);
  if (british) return [fullYear(british[3]), monthNamed(british[2]), Number(british[1])];
  const american = NAME_THEN_DAY.exec(text);
  return american ? [Number(american[3]), monthNamed(american[1]), Number(american[2])] : undefined;
}

export const monthNamed = (name: string): number =>
  1 + MONTHS.findIndex((month) => month.startsWith(name.toLowerCase()));

/** Two digits mean 1969 to 2068, as in POSIX. */
export function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < 69 ? 2000 : 1900);
}

function sinceMidnight(time: RegExpExecArray): number {
  const [, hour, minute, second = "0", , half, sign, zoneHour, zoneMinute = "0"] = time;
  if (Number(hour) > (half ? 12 : 24) || Number(minute) > 59 || Number(second) > 60)
    return Number.NaN;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const zone = sign ? Number(`${sign}1`) * (Number(zoneHour) * 60 + Number(zoneMinute)) : 0;
  const seconds = (hours * 60 + Number(minute) - zone) * 60 + Number(second);
  return seconds * 1000;
}

/** ISO 8601 in UTC with six decimals and no zone, rounded down to the microsecond. */
export function fullDateText(time: number): string {
  const whole = Math.floor(time);
  const nearest = Math.round((time - whole) * 1000);
  const microseconds = whole + nearest / 1000 > time ? nearest - 1 : nearest;
  return new Date(whole).toISOString().slice(0, -1) + String(microseconds).padStart(3, "0");
}

/** ISO 8601 in UTC, without the parts that are zero. */
export const dateText = (time: number): string =>
  fullDateText(time).replace(/T00:00:00\.0{6}$|(:00)?\.0{6}$|000$/, "");
