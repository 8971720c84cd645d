import type { Log } from "../context";
import type { AuditResult, Exemption, Finding } from "../schema/audit";
import type { User } from "../schema/user";
import { quote } from "../text";
import { parseInstant, respell } from "../time";

const isFor = ({ name, userId }: Exemption, user: { name: string; id: string }): boolean =>
  name === user.name && (userId ?? user.id) === user.id;

/** Divides the findings into those that stand and those that an exemption covers, and warns of exemptions that are of no use. */
export function applyExemptions(
  all: Finding[],
  exemptions: Exemption[],
  { users, now, log }: { users: User[]; now: number; log: Log },
): Pick<AuditResult, "findings" | "exempted"> {
  const covers = (exemption: Exemption, finding: Finding): boolean =>
    isFor(exemption, { name: finding.userName, id: finding.userId }) &&
    (exemption.rule ?? finding.rule) === finding.rule;
  const administrators = all.filter(({ rule }) => rule === "administrator");
  // Otherwise anyone could borrow an approval, by taking the approved name in another domain.
  const ambiguous = exemptions.filter(
    (one) =>
      administrators.some((finding) => covers(one, finding)) && users.filter((user) => isFor(one, user)).length > 1,
  );
  const lapsed = exemptions.filter(({ until }) => until !== undefined && parseInstant(until) <= now);

  for (const exemption of exemptions) {
    const warn = (problem: string): void => log.warn(`The exemption for ${quote(exemption.name)} ${problem}`);
    if (!users.some((user) => isFor(exemption, user))) warn("matches no audited user. Correct the name, or remove it.");
    else if (lapsed.includes(exemption)) warn(`lapsed at ${exemption.until}. Renew it, or remove it.`);
    else if (ambiguous.includes(exemption))
      warn("matches several users, so it approves none as an administrator. Add userId.");
  }

  const result: Pick<AuditResult, "findings" | "exempted"> = { findings: [], exempted: [] };
  for (const finding of all) {
    const invalid = finding.rule === "administrator" ? [...lapsed, ...ambiguous] : lapsed;
    const exemption = exemptions.find((one) => covers(one, finding) && !invalid.includes(one));
    if (!exemption) {
      result.findings.push(finding);
      continue;
    }
    const { reason, until } = exemption;
    result.exempted.push({ ...finding, reason, ...(until && { until: respell(until) }) });
  }
  return result;
}
