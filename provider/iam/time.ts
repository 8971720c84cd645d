export const DAY_MS = 86_400_000;

const SPELLING =
  /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?(?:Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?)?$/;
const DAYS_IN_MONTH = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/**
 * Milliseconds since 1970, or NaN. `Date.parse` will not do: it reads a time without a zone as local,
 * and 30 February as 2 March.
 */
export function parseInstant(text: string): number {
  if (!SPELLING.test(text)) return NaN;
  const year = pairAt(text, 0) * 100 + pairAt(text, 2);
  const month = pairAt(text, 5);
  const day = pairAt(text, 8);
  const hour = pairAt(text, 11);
  const minute = pairAt(text, 14);
  const hasSeconds = text[16] === ":";
  const second = hasSeconds ? pairAt(text, 17) : 0;
  const isLeapYear = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const lastDay = month === 2 && !isLeapYear ? 28 : (DAYS_IN_MONTH[month - 1] ?? 0);
  if (year < 100 || day < 1 || day > lastDay || hour > 23 || minute > 59 || second > 59) return NaN;

  const rest = text.slice(hasSeconds ? 19 : 16);
  return Date.UTC(year, month - 1, day, hour, minute, second) + fractionAndOffsetMs(rest);
}

/** The number that two digits make, or 0 past the end. */
function pairAt(text: string, at: number): number {
  return text.length > at ? (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48 : 0;
}

function fractionAndOffsetMs(rest: string): number {
  // What servers nearly always send.
  if (rest === ".000000") return 0;
  const fraction = rest[0] === "." ? parseFloat(rest) * 1000 : 0;
  const offset = /([+-])(\d\d):?(\d\d)?$/.exec(rest);
  if (!offset) return fraction;
  const minutes = Number(offset[2]) * 60 + Number(offset[3] ?? 0);
  return fraction + (offset[1] === "+" ? -minutes : minutes) * 60_000;
}

/** `YYYY-MM-DDTHH:mm:ssZ`, the one spelling of results and of the API's filter. */
export function formatInstant(ms: number): string {
  return `${new Date(ms).toISOString().slice(0, 19)}Z`;
}

/** `formatInstant` for text that `parseInstant` accepts. The API's usual spelling only needs cutting, which is far quicker. */
export function respell(text: string): string {
  return /T.{8}(\.\d+)?Z?$/.test(text) && text[16] === ":"
    ? `${text.slice(0, 19)}Z`
    : formatInstant(parseInstant(text));
}

/** The `YYYY-MM-DD` of a time in the spelling of results. */
export function dateOf(time: string): string {
  return time.slice(0, 10);
}
