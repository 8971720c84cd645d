import { createHash } from "node:crypto";
import { stripVTControlCharacters } from "node:util";

// Control characters, line separators and the marks that reorder text on screen.
export const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** One line that cannot drive a terminal. */
export function printable(text: string): string {
  return stripVTControlCharacters(text).replace(UNPRINTABLE, " ");
}

/** It never cuts a surrogate pair in two. */
export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

/** The first `most` of the items, and how many more there are. */
export function firstFew(items: string[], most: number, separator = ", "): string {
  return items.slice(0, most).join(separator) + (items.length > most ? ` and ${items.length - most} more` : "");
}

export const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? "" : "s"}`;

export const yesOrNo = (value: boolean | "maybe" | undefined): string | undefined =>
  typeof value === "boolean" ? (value ? "yes" : "no") : value;

/** A name with a comma is quoted, so that one does not read as two. */
export function listOf(names: string[]): string {
  return names.map((name) => (name.includes(",") ? JSON.stringify(name) : name)).join(", ") || "none";
}

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Someone else's text, for use in a message. */
export function quote(text: string): string {
  return JSON.stringify(shorten(text, 100)).replace(UNPRINTABLE, unicodeEscape);
}

/** Orders by UTF-16 code unit, which no locale changes. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a === b ? 0 : 1;
}

export function byNameThenId(a: { name: string; id: string }, b: { name: string; id: string }): number {
  return compareText(a.name, b.name) || compareText(a.id, b.id);
}

export function digest(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex");
}
