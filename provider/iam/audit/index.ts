import { Client } from "../directory/client";
import type { Context, Log } from "../context";
import { openDirectory } from "../directory";
import type { Directory, Fact } from "../directory/directory";
import { lacksLastUse, offers } from "../facts";
import { nowOf } from "../filter";
import { auditQuerySchema, type AuditResult, type Exemption, type Rules } from "../schema/audit";
import { parseArguments } from "../schema/validate";
import { quote } from "../text";
import { parseInstant, respell } from "../time";
import { listUsers, omitFields } from "../users";
import { DEFAULT_RULES, factsFor, findingsFor } from "./rules";

export async function auditUsers(args: unknown, context: Context): Promise<AuditResult> {
  const { rules: chosen, exemptions = [], ...query } = parseArguments(auditQuerySchema, args);
  const now = nowOf(query);
  const asOf = query.asOf ?? new Date(now).toISOString();
  const client = new Client(query.connection, context);
  const rules = chosen ?? defaultRules(await openDirectory(client), context.log);
  const users = await listUsers(client, { ...query, asOf }, { facts: factsFor(rules) });

  const hasLapsed = ({ until }: Exemption): boolean => until !== undefined && parseInstant(until) <= now;
  const names = new Set(users.map(({ name }) => name));
  for (const exemption of exemptions) {
    const subject = `The exemption for ${quote(exemption.name)}`;
    if (!names.has(exemption.name))
      context.log.warn(`${subject} matches no audited user. Correct the name, or remove it.`);
    else if (hasLapsed(exemption)) context.log.warn(`${subject} lapsed at ${exemption.until}. Renew it, or remove it.`);
  }

  const result: AuditResult = { findings: [], exempted: [], rules: { ...rules }, users };
  for (const finding of users.flatMap((user) => findingsFor(user, rules, now))) {
    const exemption = exemptions.find(
      (one) => one.name === finding.userName && (one.rule ?? finding.rule) === finding.rule && !hasLapsed(one),
    );
    if (!exemption) {
      result.findings.push(finding);
      continue;
    }
    const { reason, until } = exemption;
    result.exempted.push({ ...finding, reason, ...(until && { until: respell(until) }) });
  }
  // A key whose last use is unknown has served the rules that can do without, but does not fit the result's type.
  for (const user of users) if (user.accessKeys?.some(lacksLastUse)) delete user.accessKeys;
  omitFields(users, query);
  return result;
}

/** The default rules that the server has the facts for. */
function defaultRules(directory: Directory, log: Log): Rules {
  const all = Object.entries(DEFAULT_RULES);
  const kept = all.filter(([rule, value]) =>
    (Object.keys(factsFor({ [rule]: value })) as Fact[]).every((fact) => offers(directory, fact)),
  );
  const skipped = all.filter((rule) => !kept.includes(rule)).map(([rule]) => rule);
  if (skipped.length > 0) {
    log.warn(
      `Not checked, because ${directory.serverName} lacks the facts: ${skipped.join(", ")}. To end this warning, name the rules to check.`,
    );
  }
  return Object.fromEntries(kept);
}
