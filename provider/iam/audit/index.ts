import { connectAnew } from "../client";
import type { Context } from "../context";
import { openDirectory } from "../directory";
import { auditQuerySchema, type AuditResult, type Exemption } from "../schema/audit";
import { parseArguments } from "../schema/validate";
import { omitFields } from "../users";
import { lacksLastUse } from "../users/facts";
import { nowOf } from "../users/filter";
import { blindSpotsOf } from "./blind-spots";
import { ambiguousNamesIn, applyExemptions, coverOf, matchExemptions } from "./exemptions";
import { findingsIn, subjectsIn } from "./findings";
import { includesOf, readAccount } from "./read";
import type { DetailedFinding } from "./rule";
import { ruleSetOf } from "./rules";
import { packAccess } from "./saved-access";
import { warningsOf } from "./warnings";

export interface DetailedAudit {
  result: AuditResult;
  /** Exempted or not. The `words` of their details say what an approval covers. */
  findings: DetailedFinding[];
  /** The exemption of each finding that has one. */
  cover: Map<DetailedFinding, Exemption>;
}

export async function auditUsers(args: unknown, context: Context, connect = connectAnew): Promise<AuditResult> {
  return (await auditInDetail(args, context, connect)).result;
}

export async function auditInDetail(args: unknown, context: Context, connect = connectAnew): Promise<DetailedAudit> {
  const {
    rules: chosen,
    extraRules,
    exemptions = [],
    includeAll = false,
    ...given
  } = parseArguments(auditQuerySchema, args);
  const now = nowOf(given);
  const client = connect(given.connection, context);
  const directory = await openDirectory(client);
  const { rules, skipped } = ruleSetOf(directory, chosen, extraRules);
  if (skipped.length > 0) {
    const remedy = "To end this warning, name the rules to check.";
    context.log.warn(`Not checked, because ${directory.serverName} lacks the facts: ${skipped.join(", ")}. ${remedy}`);
  }

  const query = { ...given, asOf: given.asOf ?? new Date(now).toISOString() };
  // A fact that was asked for by name stays an error on a server that lacks it.
  if (includeAll) query.include = [...new Set([...includesOf(directory), ...(given.include ?? [])])];
  const reading = await readAccount(directory, client, { query, rules, includeAll, now });
  const { users, scope, delegations, policy } = reading;
  const found = findingsIn(reading, rules, now);

  const ambiguousNames = await ambiguousNamesIn(directory, exemptions, found);
  const matches = matchExemptions(exemptions, { subjects: subjectsIn(reading), findings: found, now, ambiguousNames });
  const cover = coverOf(matches);
  for (const warning of warningsOf(matches, cover, rules, ambiguousNames)) context.log.warn(warning);
  const { findings, exempted, lapsed } = applyExemptions(found, matches, cover);

  const blindSpots = await blindSpotsOf(directory, reading, query, { rules, skipped });
  const access = includeAll ? packAccess(reading, reading.customPolicies?.listed ?? []) : undefined;
  // A key whose last use is unknown has served the rules that can do without, but does not fit the result's type.
  for (const user of users) if (user.accessKeys?.some(lacksLastUse)) delete user.accessKeys;
  // What does not apply is absent, so that it makes no diff in a stack that exports the result.
  const result = {
    findings,
    exempted,
    rules,
    users: omitFields(users, query),
    scope: { ...scope, ...(blindSpots.length > 0 && { blindSpots }) },
    ...(lapsed && { lapsed }),
    ...(delegations && { delegations: delegations.map((one) => one.delegation).filter(({ inactive }) => !inactive) }),
    ...(policy && { policy }),
    ...(access && { access }),
  };
  return { result, findings: found, cover };
}
