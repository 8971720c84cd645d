// The rules about the account's own policy.
import type { PolicyRule } from "../schema/audit";
import type { AccountPolicy, PolicyPart } from "../schema/policy";
import { detail } from "./fingerprint";
import type { Problem, RuleRecord } from "./rule";

type Setting = number | boolean;

/** Each is about one setting, and `find` gets that. */
interface PolicyRuleRecord extends RuleRecord<Setting> {
  needs: PolicyPart;
  read(policy: AccountPolicy): Setting | undefined;
  /** Completes "The server does not say …". */
  question: string;
}

const weak = (setting: Setting, message: string): Problem[] => [
  { message, details: [detail("setting", setting, `The setting is ${setting}.`)] },
];

export const POLICY_RULE_RECORDS: Record<PolicyRule, PolicyRuleRecord> = {
  operationProtectionOff: {
    title: "Operation protection is off",
    severity: "medium",
    needs: "operationProtection",
    read: ({ operationProtection }) => operationProtection,
    question: "whether critical operations need a second factor",
    find: (isProtected) => (isProtected ? [] : weak(false, "Critical operations need no second factor.")),
  },

  policyMinimumLength: {
    title: "Policy allows short passwords",
    severity: "medium",
    unit: "character",
    needs: "password",
    read: ({ password }) => password?.minimumLength,
    question: "how long a password must be",
    find: (length: number, limit) =>
      length < limit ? weak(length, `The minimum length of a password is ${length}, which is less than ${limit}.`) : [],
  },

  policyMaximumValidityDays: {
    title: "Policy allows old passwords",
    severity: "low",
    needs: "password",
    read: ({ password }) => password?.validityDays,
    question: "how long a password lasts",
    find(days: number, limit) {
      if (days === 0) return weak(days, "Passwords never expire.");
      return days > limit ? weak(days, `Passwords last ${days} days, which is more than ${limit}.`) : [];
    },
  },

  policyMinimumHistory: {
    title: "Policy allows reused passwords",
    severity: "low",
    unit: "password",
    needs: "password",
    read: ({ password }) => password?.history,
    question: "how many recent passwords may not be used again",
    find: (history: number, limit) =>
      history < limit
        ? weak(history, `The history of barred passwords holds ${history}, which is less than ${limit}.`)
        : [],
  },
};
