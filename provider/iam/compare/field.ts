// The kinds of field: how each is compared, and how its change is put into words.
import type { Change } from "../schema/comparison";
import { yesOrNo } from "../text";
import { dateOf, parseInstant } from "../time";
import { matchById } from "./match";

export type Value = Exclude<Change["before"], undefined>;

export interface Difference extends Pick<Change, "before" | "after" | "isGain"> {
  message: string;
  /** If it is not that of the field which found it. */
  field?: string;
  /** The group whose grant has changed, and so that of all who were in it and still are. */
  group?: { id?: string; name: string };
  /** It is about a grant that bears on being an administrator. Only the canonical data shows that. */
  administers?: boolean;
}

export interface Field<Subject> {
  label: string;
  /** Undefined if only one of the two has the field. */
  differences(before: Subject, after: Subject): Difference[] | undefined;
}

export const SAME: Difference[] = [];

export const asSentence = (text: string): string => (text.endsWith(".") ? text : `${text}.`);

interface Options<Subject, V> {
  /** By default no change is a gain. */
  isGain?(before: V, after: V, subject: Subject): boolean;
  show?(value: NonNullable<V>): string;
  ifNull?: string;
}

export interface SingleField<Subject> extends Field<Subject> {
  /** The subject's value, in words. */
  words(subject: Subject): string | undefined;
}

export function single<Subject, V extends Value>(
  label: string,
  read: (subject: Subject) => V | undefined,
  { isGain = () => false, show = String, ifNull = "none" }: Options<Subject, V> = {},
): SingleField<Subject> {
  const wordsFor = (value: V): string =>
    value === null ? ifNull : typeof value === "boolean" ? yesOrNo(value)! : show(value);
  return {
    label,
    words: (subject) => (read(subject) === undefined ? undefined : wordsFor(read(subject)!)),
    differences(earlier, later) {
      const before = read(earlier);
      const after = read(later);
      if (before === after) return SAME;
      if (before === undefined || after === undefined) return undefined;
      // Times are shown as dates, and two of them may fall on one day.
      const [old, now] = wordsFor(before) === wordsFor(after) ? [before, after] : [wordsFor(before), wordsFor(after)];
      return [
        {
          before,
          after,
          isGain: isGain(before, after, later),
          message: asSentence(`${label}: was ${old}, now ${now}`),
        },
      ];
    },
  };
}

export const endOf = (time: Value): number => (time === null ? Infinity : parseInstant(String(time)));

/** A time, or null for never. A tool that has rewritten a saved file may spell the same instant in another way. */
export function time<Subject>(
  label: string,
  read: (subject: Subject) => string | null | undefined,
  isGain: (before: Value, after: Value) => boolean,
): SingleField<Subject> {
  const field = single(label, read, { isGain, show: dateOf, ifNull: "never" });
  return {
    ...field,
    differences: (earlier, later) =>
      field.differences(earlier, later)?.filter(({ before, after }) => endOf(before!) !== endOf(after!)),
  };
}

/** An item of a list. `text` is its value in a change. */
export interface Entry {
  id: string;
  text: string;
  isOff?: boolean;
  group?: Difference["group"];
}

/** How the sentence starts for an item that is new and for one that is gone, and how it shows the item. */
export interface ListWords {
  label: string;
  added: string;
  removed: string;
  show?(text: string): string;
}

/** Each item that came, went or was switched on or off is a change of its own. */
export function listDifferences(before: Entry[], after: Entry[], words: ListWords): Difference[] {
  const { label, show = String } = words;
  const { added, removed, kept } = matchById(numbered(before), numbered(after));
  return [
    ...added.map(({ text, isOff, group }) => ({
      after: text,
      isGain: !isOff,
      message: asSentence(`${words.added} ${show(text)}`),
      group,
    })),
    ...removed.map(({ text, group }) => ({
      before: text,
      isGain: false,
      message: asSentence(`${words.removed} ${show(text)}`),
      group,
    })),
    ...kept
      .filter(([old, entry]) => old.isOff !== entry.isOff)
      .map(([{ text: before }, { text: after, isOff }]) => ({
        before,
        after,
        isGain: !isOff,
        message: `${label}: was ${show(before)}, now ${show(after)}.`,
      })),
  ];
}

/** Keeps namesakes apart, such as the groups of two of Keystone's domains. */
function numbered(entries: Entry[]): Entry[] {
  const counts = new Map<string, number>();
  return entries.map((entry) => {
    const count = (counts.get(entry.id) ?? 0) + 1;
    counts.set(entry.id, count);
    return { ...entry, id: `${count} ${entry.id}` };
  });
}

export function list<Subject, Item>(
  words: ListWords,
  read: (subject: Subject) => Item[] | undefined,
  isSame: (a: Item, b: Item) => boolean,
  entryOf: (item: Item) => Entry,
): Field<Subject> {
  return {
    label: words.label,
    differences(earlier, later) {
      const before = read(earlier);
      const after = read(later);
      if (!before || !after) return before === after ? SAME : undefined;
      // Most lists are unchanged, and writing out their entries would take most of a comparison's time.
      if (before.length === after.length && before.every((item, index) => isSame(item, after[index]!))) return SAME;
      return listDifferences(before.map(entryOf), after.map(entryOf), words);
    },
  };
}

export const texts = <Subject>(words: ListWords, read: (subject: Subject) => string[] | undefined): Field<Subject> =>
  list(words, read, Object.is, (text) => ({ id: text, text }));

export const isNowTrue = (_: Value, after: Value): boolean => after === true;
export const isNowFalse = (_: Value, after: Value): boolean => after === false;
export const isNowNull = (_: Value, after: Value): boolean => after === null;

export const quoted = (text: string): string => JSON.stringify(text);
export const oneOfWords = (words: Record<string, string>) => (value: string) =>
  Object.hasOwn(words, value) ? words[value]! : value;
