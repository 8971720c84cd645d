import { Client } from "../directory/client";
import type { Context } from "../context";
import { nowOf } from "../filter";
import { auditQuerySchema, type AuditResult, type Exemption } from "../schema/audit";
import { parseArguments } from "../schema/validate";
import { quote } from "../text";
import { parseInstant, respell } from "../time";
import { listUsers, omitFields } from "../users";
import { DEFAULT_RULES, factsFor, findingsFor } from "./rules";

export async function auditUsers(args: unknown, context: Context): Promise<AuditResult> {
  const { rules = DEFAULT_RULES, exemptions = [], ...query } = parseArguments(auditQuerySchema, args);
  const now = nowOf(query);
  const asOf = query.asOf ?? new Date(now).toISOString();
  const users = await listUsers(new Client(query.connection, context), { ...query, asOf }, factsFor(rules));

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
  omitFields(users, query);
  return result;
}
