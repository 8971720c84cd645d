import { types } from "node:util";
import { z } from "zod";
import { IamError } from "../errors";
import { quote } from "../text";
import { parseInstant } from "../time";

/** For a parse whose messages are shown. The program may have given zod another language, or messages that quote a password. */
export const OWN_MESSAGES = { error: z.locales.en().localeError };

/** The known word that `word` was probably meant to be. */
export function nearest(
  word: string,
  known: readonly string[],
  maxEdits = Math.ceil(word.length / 3),
): string | undefined {
  const fold = (text: string): string => text.slice(0, 60).toLowerCase().replace(/[_-]/g, "");
  const [best] = known
    .map((candidate) => ({ candidate, distance: editDistance(fold(word), fold(candidate)) }))
    .sort((a, b) => a.distance - b.distance);
  return best && best.distance <= maxEdits ? best.candidate : undefined;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j]! + 1, row[j + 1]! + 1, row[j]! + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length]!;
}

export function unknownWord(kind: string, word: string, known: readonly string[]): string {
  const guess = nearest(word, known);
  return `unknown ${kind} ${quote(word)}; ${guess ? `did you mean "${guess}"?` : `use one of ${known.join(", ")}`}`;
}

/** An object that refuses unknown keys: a misspelt filter must never select everyone. */
export function strictObject<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? issue.keys.map((key) => unknownWord("key", key, Object.keys(shape))).join(" ")
        : undefined,
  });
}

export function oneOf<const Values extends readonly string[]>(
  values: Values,
): z.ZodEnum<z.util.ToEnum<Values[number]>> {
  return z.enum(values, { error: (issue) => unknownWord("value", String(issue.input), values) });
}

export const text = z.string().regex(/\S/, "is empty; give a value or leave the key out");
export const days = z.number().min(0).max(36_500);

export function notATime(value: unknown): string {
  return `${quote(String(value))} is not a time that exists; write it like "2027-01-31T09:30:00Z"`;
}

export const instant = z
  .string({ error: "expected a Date or a string such as 2027-01-31T09:30:00Z" })
  .refine((value) => !Number.isNaN(parseInstant(value)), { error: (issue) => notATime(issue.input) })
  .meta({ acceptsDate: true });

/** Copies arguments with each Date as text, the form that validation, Pulumi's Outputs and the state all need. */
export function datesAsText(value: unknown, visitOther: (value: unknown) => unknown = (other) => other): unknown {
  if (types.isDate(value)) return Number.isNaN(value.getTime()) ? "Invalid Date" : value.toISOString();
  if (Array.isArray(value)) return value.map((item) => datesAsText(item, visitOther));
  if (!isRecord(value)) return visitOther(value);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, datesAsText(item, visitOther)]));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

const MAX_DEPTH = 32;
export const TOO_DEEP = `is nested more than ${MAX_DEPTH} levels deep`;

/** It is true of a circle too. */
export function isNestedTooDeep(value: unknown, room = MAX_DEPTH): boolean {
  if (!Array.isArray(value) && !isRecord(value)) return false;
  return room === 0 || Object.values(value).some((item) => isNestedTooDeep(item, room - 1));
}

export function parseArguments<Schema extends z.ZodType>(schema: Schema, args: unknown): z.output<Schema> {
  if (isNestedTooDeep(args))
    throw new IamError("INVALID_ARGUMENT", `Invalid arguments: one ${TOO_DEEP}. If it is a saved result, restore it.`);
  const result = schema.safeParse(datesAsText(args === undefined ? {} : args, refusePending), OWN_MESSAGES);
  if (result.success) return result.data;
  const problems = result.error.issues
    .flatMap((issue) => problemsOf(issue, []))
    .map(({ path, message }) => (path.length > 0 ? `${path.join(".")}: ${message}` : message));
  throw new IamError("INVALID_ARGUMENT", `Invalid arguments: ${problems.slice(0, 5).join("\n  ")}`);
}

// A Promise has no keys of its own, so it would pass for "no filters" or "no connection".
function refusePending(value: unknown): unknown {
  if (types.isPromise(value) || (Object(value) === value && "__pulumiOutput" in (value as object))) {
    const remedy = "Await it, or call the function whose name ends in Output.";
    throw new IamError("INVALID_ARGUMENT", `Invalid arguments: one is an Output or a Promise. ${remedy}`);
  }
  return value;
}

export interface Problem {
  path: PropertyKey[];
  message: string;
  /** The first key under `path` that the schema does not have. */
  unknownKey?: string;
}

export function problemsIn(schema: z.ZodType, value: unknown): Problem[] {
  return schema.safeParse(value, OWN_MESSAGES).error?.issues.flatMap((issue) => problemsOf(issue, [])) ?? [];
}

function problemsOf(issue: z.core.$ZodIssue, parent: PropertyKey[]): Problem[] {
  const path = [...parent, ...issue.path];
  if (issue.code === "invalid_union") {
    const isOtherType = ({ code, path }: z.core.$ZodIssue): boolean =>
      path.length === 0 && (code === "invalid_type" || code === "invalid_value");
    const meant = issue.errors.find(([first]) => first && !isOtherType(first));
    if (meant) return meant.flatMap((inner) => problemsOf(inner, path));
  }
  const message = issue.message.replace(/^Invalid input: /, "");
  return [{ path, message, unknownKey: issue.code === "unrecognized_keys" ? issue.keys[0] : undefined }];
}
