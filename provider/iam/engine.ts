// What Pulumi's engine reads into plain text. Loading its SDK to ask would slow every start.
import { unicodeEscape } from "./text";

/** What a provider gets in place of a value that a preview does not know yet. */
export const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

export const isUnknown = (value: unknown): boolean => value === UNKNOWN;

/** The engine reads `<{%…%}>` in a message as a colour, and panics at one that it does not know. */
export const withoutColours = (message: string): string => message.replace(/<(?=\{%)/g, unicodeEscape);

/** A provider's host prints `${error}: ${error.stack}` before the engine reports the message itself. */
export const withoutFrames = (error: Error, label: string): Error =>
  Object.assign(error, { stack: label, toString: () => "otc-iam" });

/** An update passes nothing for an unknown input. Saving that would wipe what the resource remembers. */
export function refuseUnread(): never {
  const message =
    "The users were not read, because a resource that this one depends on was not created. " +
    "Include that resource in the update, or leave this one out too, as with --exclude-dependents.";
  throw withoutFrames(new Error(message), "not read");
}
