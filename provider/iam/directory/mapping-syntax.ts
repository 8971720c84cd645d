// The syntax of an identity provider's mapping rules, on both servers.
import { z } from "zod";
import { compareText } from "../text";
import { Template, type Values } from "./mapping-template";

// Sorted, so that a list in another order is no change.
const values = z
  .array(z.string())
  .transform((list) => list.toSorted(compareText))
  .optional();
const claimSchema = z.strictObject({
  type: z.string(),
  regex: z.boolean().optional(),
  any_one_of: values,
  not_any_of: values,
  whitelist: values,
  blacklist: values,
});
export type Claim = z.output<typeof claimSchema>;

const reference = z.object({ id: z.string().optional(), name: z.string().optional() });
export type Named = z.output<typeof reference>;
const inDomain = reference.extend({ domain: reference.optional() });

const localSchema = z.strictObject({
  user: inDomain.extend({ type: z.string().optional() }).optional(),
  group: inDomain.optional(),
  groups: z.string().optional(),
  group_ids: z.string().optional(),
  domain: reference.optional(),
  projects: z.union([z.array(z.object({ name: z.string(), roles: z.array(reference) })), z.string()]).optional(),
  projects_json: z.string().optional(),
});
export const ruleSchema = z.object({ local: z.array(localSchema), remote: z.array(claimSchema) });
export type Rule = z.output<typeof ruleSchema>;
export type Entry = Rule["local"][number];

/** An id or a name, or both. An empty one stands for any. */
export interface Reference {
  id?: Template;
  name?: Template;
}

/** One group of `groups`, or one id of `group_ids`. */
export interface Listed {
  name: Template;
  /** Set if the text itself names the group's domain. */
  domain?: Reference;
  /** Whether the provider, and not the rule, says which. */
  isChosen: boolean;
}

export type ListReader = (text: string, passed: Values[]) => Listed[];

/** Whether the provider, and not the rule, says what the text stands for. */
export const isChosen = (text: string | undefined): boolean => text === undefined || /\{[^{}]*\}/.test(text);

/**
 * What a whitelist lets into a placeholder. A regular expression is not judged. A blacklist bars nothing for certain:
 * Keystone lets "['admins']" past one that names "admins", and then reads it as a list.
 */
export function valuesOf({ regex, blacklist, whitelist }: Claim): Values {
  return regex || blacklist ? undefined : whitelist;
}

/** The items of a list of quoted texts without escapes, in JSON's or Python's spelling. */
export function plainItemsOf(text: string): string[] | undefined {
  const isPlainList = /^\s*\[\s*(("[^"\\]*"|'[^'\\]*')\s*(,\s*|(?=])))*]\s*$/.test(text);
  return isPlainList ? (text.match(/"[^"]*"|'[^']*'/g) ?? []).map((item) => item.slice(1, -1)) : undefined;
}

/** The cloud's docs know one name, or a list of names. Any other list can hold anything. */
export function listedByCloud(text: string, passed: Values[]): Listed[] {
  const items = /^\s*(\[|JSON:)/.test(text) ? plainItemsOf(text) : [text];
  if (!items || text.includes("JSON:")) return [{ name: Template.ANYTHING, isChosen: true }];
  return items.map((item) => ({ name: Template.parse(item, passed), isChosen: isChosen(item) }));
}
