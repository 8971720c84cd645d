// Reads what an audit needs: what its rules ask for, or with `includeAll` all that the server has.
import type { Client } from "../client";
import { mapConcurrently } from "../client/concurrency";
import { kindsOf, readDelegations } from "../delegations/read";
import type { Access } from "../directory/access";
import type { AdminProvider, CustomPolicies, DelegationRecord, Directory } from "../directory/directory";
import { hasCode, IamError } from "../errors";
import { DELEGATION_RULES, isOn, POLICY_RULES, type Rules, type Scope, USER_RULES } from "../schema/audit";
import type { DelegationKind } from "../schema/delegation";
import { type AccountPolicy, POLICY_PARTS } from "../schema/policy";
import { filterShape, INCLUDES, type Query } from "../schema/query";
import { compareText } from "../text";
import { type Needs, readUsers, type UsersRead } from "../users";
import type { AnyFact, Need } from "../users/facts";
import { scopeOf } from "../users/scope";
import type { AuditedDelegation } from "./delegation-rules";
import { POLICY_RULE_RECORDS } from "./policy-rules";
import { onAmong } from "./rules";
import { isAudited, USER_RULE_RECORDS } from "./user-rules";

export interface Plan {
  query: Query;
  rules: Rules;
  includeAll: boolean;
  now: number;
}

export interface Reading extends UsersRead {
  scope: Scope;
  policy?: AccountPolicy;
  customPolicies?: CustomPolicies;
  /** Those of every kind, working or not. */
  delegations?: AuditedDelegation[];
  /** For the rule `administrator`: the providers that may have made an audited user one, and what is known of each. */
  adminProviders: [AdminProvider, AuditedDelegation | undefined][];
}

export function includesOf({ facts }: Directory): NonNullable<Query["include"]> {
  return INCLUDES.filter((fact) => fact === "groups" || fact === "roles" || fact in facts);
}

export async function readAccount(directory: Directory, client: Client, plan: Plan): Promise<Reading> {
  const { query, rules, includeAll } = plan;
  const policy = await readPolicy(directory, plan);
  const read = await readUsers(directory, query, needsOf(directory, plan));
  const scope = await scopeOf(client, directory, query, (key) => key in filterShape);
  if (read.users.length === 0) assertFiltered(scope);
  const delegations =
    includeAll || onAmong(DELEGATION_RULES, rules).length > 0
      ? await readKinds(directory, kindsOf(directory), plan)
      : undefined;
  const adminProviders = isOn(rules, "administrator")
    ? await readAdminProviders(directory, read, delegations, plan)
    : [];
  const customPolicies = includeAll ? await directory.roles.customPolicies?.() : undefined;
  return { ...read, scope, policy, customPolicies, delegations, adminProviders };
}

function needsOf(directory: Directory, { rules, includeAll }: Plan): Needs {
  const facts = onAmong(USER_RULES, rules).flatMap((rule) =>
    Object.entries(USER_RULE_RECORDS[rule].needs).map(([fact, isNeeded]): Need => [
      fact as AnyFact,
      (user) => isAudited(user) && isNeeded(user),
    ]),
  );
  // It is the one fact that no `include` has.
  if (includeAll && directory.facts.passwordStrength) facts.push(["passwordStrength", () => true]);
  return { facts, fields: isOn(rules, "passwordWeak") ? ["passwordStrength"] : [] };
}

/** Every account has its owner, so only a filter can explain an empty list. */
function assertFiltered({ filters: { excludeNames = [], ...others } }: Scope): void {
  if (excludeNames.length > 0 || Object.keys(others).length > 0) return;
  const remedy = "Check the account and the credentials' scope with `otc-iam check`.";
  throw new IamError("INCOMPLETE_LIST", `The server lists no users at all, so there is nothing to audit. ${remedy}`);
}

/** The policy must answer each rule about it. */
async function readPolicy(directory: Directory, { rules, includeAll }: Plan): Promise<AccountPolicy | undefined> {
  const checked = onAmong(POLICY_RULES, rules);
  const parts = includeAll ? POLICY_PARTS : [...new Set(checked.map((rule) => POLICY_RULE_RECORDS[rule].needs))];
  if (parts.length === 0) return undefined;
  const policy = await directory.policy(parts);
  const unanswered = checked.filter((rule) => POLICY_RULE_RECORDS[rule].read(policy) === undefined);
  if (unanswered.length === 0) return policy;
  const questions = unanswered.map((rule) => POLICY_RULE_RECORDS[rule].question).join(", or ");
  const remedy = `Choose rules without ${unanswered.join(", ")}.`;
  throw new IamError("UNSUPPORTED", `${directory.serverName} does not say ${questions}. ${remedy}`);
}

async function readKinds(directory: Directory, kinds: DelegationKind[], plan: Plan): Promise<AuditedDelegation[]> {
  const checked = onAmong(DELEGATION_RULES, plan.rules);
  const steps = [
    plan.includeAll && "leave out includeAll",
    checked.length > 0 && `choose rules without ${checked.join(" and ")}`,
  ];
  const remedy = `To do without them, ${steps.filter(Boolean).join(" and ")}.`;
  const records = await readDelegations(directory, kinds, { now: plan.now, remedy });
  return mapConcurrently([...records], async ([delegation, record]) => ({
    delegation,
    rights: record.rights,
    access: delegation.inactive ? { grants: [], terms: [], unread: [] } : await accessOf(record, plan),
  }));
}

/** A gate needs no permission for the sake of a fingerprint. Without it, the finding has none. */
async function accessOf(record: DelegationRecord, { includeAll }: Plan): Promise<Access> {
  try {
    return await record.access();
  } catch (error) {
    if (includeAll || !hasCode(error, "FORBIDDEN", "UNAUTHORIZED", "NOT_FOUND", "UNSUPPORTED", "INCOMPLETE_LIST"))
      throw error;
    return {
      grants: [],
      terms: [],
      unread: [`who gets what through it${error.permission ? `, for want of ${error.permission}` : ""}`],
    };
  }
}

async function readAdminProviders(
  directory: Directory,
  { users, rights }: UsersRead,
  delegations: AuditedDelegation[] | undefined,
  plan: Plan,
): Promise<Reading["adminProviders"]> {
  const all = users.filter(isAudited).flatMap((user) => rights.get(user)?.adminProviders ?? []);
  const providers = [...new Map(all.map((one) => [one.id, one])).values()].sort((a, b) => compareText(a.id, b.id));
  if (providers.length === 0) return [];
  // Only an approval depends on these, so a refusal does not fail the rule.
  const read =
    delegations ??
    (await readKinds(directory, ["identityProvider"], plan).catch((error: unknown) => {
      if (hasCode(error, "FORBIDDEN", "NOT_FOUND")) return [];
      throw error;
    }));
  return providers.map((provider) => [
    provider,
    read.find(({ delegation: { kind, id } }) => kind === "identityProvider" && id === provider.id),
  ]);
}
