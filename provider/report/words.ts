// The API's terms, in the words of someone who signs a review.
import { POLICY_FIELDS } from "../iam/compare/fields";
import type { AccountPolicy } from "../iam/schema/policy";
import { dateOf } from "../iam/time";

export const orElse = (value: string | null | undefined, ifNull: string): string | undefined =>
  value === null ? ifNull : value;
export const dateOrNever = (time: string | null | undefined): string | undefined =>
  orElse(time && dateOf(time), "never");

/** Each setting that the server gave, with its value. */
export function policyLines(policy: AccountPolicy): [label: string, value: string][] {
  return Object.values(POLICY_FIELDS).flatMap(({ label, words }) => {
    const value = words(policy);
    return value === undefined ? [] : [[label, value]];
  });
}
