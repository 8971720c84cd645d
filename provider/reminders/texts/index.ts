import type { Language, Settings } from "../state";
import { de } from "./de";
import { en } from "./en";
import type { Texts, Time } from "./texts";

const TEXTS: Record<Language, Texts> = { en, de };

/** A language's texts, for readers in one time zone. */
export type Wording = Texts & { expiry(instant: string): string };

export function wordingOf({ language, timeZone }: Pick<Settings, "language" | "timeZone">): Wording {
  const texts = TEXTS[language];
  // Only the numbers come from Intl, whose punctuation changes from one Node.js to the next.
  const numbers = new Intl.DateTimeFormat("en", {
    timeZone,
    hourCycle: "h23",
    year: "numeric",
    month: "2-digit",
    day: "2-digit",
    hour: "2-digit",
    minute: "2-digit",
  });
  // Splitting a digest into posts asks for each time many times over.
  const known = new Map<string, string>();
  function expiry(instant: string): string {
    if (!known.has(instant)) {
      const parts = numbers.formatToParts(Date.parse(instant)).map(({ type, value }) => [type, value]);
      known.set(instant, texts.time({ ...(Object.fromEntries(parts) as Time), zone: timeZone }));
    }
    return known.get(instant)!;
  }
  return { ...texts, expiry };
}
