// What Pulumi's engine reads into plain text. Loading its SDK to ask would slow every start.
import { unicodeEscape } from "./text";

/** What a provider gets in place of a value that a preview does not know yet. */
export const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

export const isUnknown = (value: unknown): boolean => value === UNKNOWN;

/** The engine reads `<{%…%}>` in a message as a colour, and panics at one that it does not know. */
export const withoutColours = (message: string): string => message.replace(/<(?=\{%)/g, unicodeEscape);
