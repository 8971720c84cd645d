// All the rules, and which of them an audit checks.
import type { Directory } from "../directory/directory";
import { IamError } from "../errors";
import {
  isOn,
  type Rule,
  type RuleChanges,
  RULES,
  type Rules,
  SEVERITIES,
  takesNumber,
  USER_RULES,
} from "../schema/audit";
import { defined } from "../schema/defined";
import { DELEGATION_RULE_RECORDS } from "./delegation-rules";
import { POLICY_RULE_RECORDS } from "./policy-rules";
import type { RuleRecord } from "./rule";
import { USER_RULE_RECORDS } from "./user-rules";

export const RULE_RECORDS: Record<Rule, RuleRecord<never>> = {
  ...USER_RULE_RECORDS,
  ...DELEGATION_RULE_RECORDS,
  ...POLICY_RULE_RECORDS,
};

/** By severity, and within that in the order of the records. */
export const WORST_FIRST = SEVERITIES.flatMap((severity) =>
  (Object.keys(RULE_RECORDS) as Rule[]).filter((rule) => RULE_RECORDS[rule].severity === severity),
);

export const onAmong = <Some extends Rule>(some: Some[], rules: Rules): Some[] =>
  some.filter((rule) => isOn(rules, rule));

export interface RuleSet {
  rules: Rules;
  /** The default rules that were wanted, and that the server lacks the facts for. */
  skipped: Rule[];
}

export function ruleSetOf({ facts }: Directory, chosen: Rules | undefined, changes: RuleChanges = {}): RuleSet {
  const defaults: Rules = Object.fromEntries(RULES.map((rule) => [rule, RULE_RECORDS[rule].byDefault]));
  const skipped = (chosen ? [] : onAmong(USER_RULES, defaults)).filter(
    (rule) =>
      changes[rule] === undefined && Object.keys(USER_RULE_RECORDS[rule].needs).some((fact) => !(fact in facts)),
  );
  const merged = { ...defined(chosen ?? defaults), ...defined(changes) };
  for (const rule of skipped) delete merged[rule];
  // Programs read these from the result as numbers, so one that is off is absent.
  for (const rule of RULES.filter(takesNumber)) if (merged[rule] === false) delete merged[rule];
  const rules = merged as Rules;
  if (!RULES.some((rule) => isOn(rules, rule)))
    throw new IamError("INVALID_ARGUMENT", "Invalid arguments: extraRules switches every rule off; leave one on.");
  return { rules, skipped };
}
