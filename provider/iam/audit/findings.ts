// Holds what was read against the rules.
import { DELEGATION_RULES, POLICY_RULES, type Rule, type Rules, type Scope, USER_RULES } from "../schema/audit";
import { DELEGATION_RULE_RECORDS, providerProblem } from "./delegation-rules";
import { POLICY_RULE_RECORDS } from "./policy-rules";
import type { Reading } from "./read";
import { type DetailedFinding, detailedFinding, type RuleRecord, type Subject } from "./rule";
import { onAmong } from "./rules";
import { isAudited, USER_RULE_RECORDS } from "./user-rules";

export function findingsIn(reading: Reading, rules: Rules, now: number): DetailedFinding[] {
  const { users, rights, adminProviders, delegations = [], policy, scope } = reading;
  function check<Input>(rule: Rule, record: RuleRecord<Input>, subject: Subject, input: Input): DetailedFinding[] {
    const problems = record.find(input, Number(rules[rule]), now);
    return problems.map((problem) => detailedFinding(rule, record.severity, subject, problem));
  }

  const [ofUsers, ofDelegations] = [onAmong(USER_RULES, rules), onAmong(DELEGATION_RULES, rules)];
  return [
    ...users
      .filter(isAudited)
      .flatMap((user) =>
        ofUsers.flatMap((rule) => check(rule, USER_RULE_RECORDS[rule], user, { user, rights: rights.get(user) })),
      ),
    ...adminProviders.map(([provider, read]) => {
      const { severity } = USER_RULE_RECORDS.administrator;
      return detailedFinding("administrator", severity, providerSubject(provider), providerProblem(provider, read));
    }),
    ...delegations
      .filter(({ delegation }) => !delegation.inactive)
      .flatMap((one) =>
        ofDelegations.flatMap((rule) => check(rule, DELEGATION_RULE_RECORDS[rule], one.delegation, one)),
      ),
    ...onAmong(POLICY_RULES, rules)
      .flatMap((rule) =>
        check(rule, POLICY_RULE_RECORDS[rule], accountOf(scope), POLICY_RULE_RECORDS[rule].read(policy!)!),
      )
      // The endpoint then stands in for the id, and a fingerprint does not depend on that.
      .map((finding) =>
        scope.accountId ? finding : { ...finding, fingerprint: undefined, unread: ["the account's id"] },
      ),
  ];
}

/** Everyone and everything that an exemption can be for. */
export function subjectsIn({ users, delegations, adminProviders, policy, scope }: Reading): Subject[] {
  return [
    ...users,
    ...(delegations?.map(({ delegation }) => delegation) ?? adminProviders.map(([one]) => providerSubject(one))),
    ...(policy ? [accountOf(scope)] : []),
  ];
}

const providerSubject = ({ id }: { id: string }): Subject => ({ kind: "identityProvider", id, name: id });

function accountOf({ endpoint, accountId: id = endpoint, accountName: name = id }: Scope): Subject {
  return { kind: "account", id, name };
}
