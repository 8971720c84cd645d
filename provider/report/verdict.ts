// A report's result in a sentence or two, and what it could not see.
import { KINDS } from "../iam/delegations/read";
import { count, firstFew, quote } from "../iam/text";
import { keyOf, type Part, type Report, type ReportedFinding } from "./report";

const MAX_NAMES = 5;

/** Such as `3 findings for 2 of 12 users.`, for one result or for several together. */
export function summaryOf(parts: Part[]): string {
  const total = (list: "users" | "delegations" | "exempted" | "lapsed"): number =>
    parts.reduce((sum, part) => sum + (part[list]?.length ?? 0), 0);
  const listed = [
    parts.some(({ users }) => users) && count(total("users"), "user"),
    parts.some(({ delegations }) => delegations) && count(total("delegations"), "delegation"),
  ]
    .filter(Boolean)
    .join(" and ");
  if (!parts.some(({ findings }) => findings)) return `${listed}.`;
  const findings = parts.flatMap(({ account, findings = [] }) => findings.map((finding) => ({ ...finding, account })));
  return [
    findings.length > 0 ? describeFindings(findings, total("users")) : `No findings among ${listed}.`,
    total("exempted") > 0 && `${total("exempted")} exempted.`,
    total("lapsed") > 0 && `${count(total("lapsed"), "exemption")} lapsed.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function describeFindings(findings: ReportedFinding[], users: number): string {
  const subjects = (some: ReportedFinding[]): number =>
    new Set(some.map(({ account, userId, kind }) => keyOf(account, userId, kind))).size;
  const ofUsers = findings.filter(({ kind }) => !kind);
  const ofAccount = findings.filter(({ kind }) => kind === "account");
  const ofDelegations = findings.filter(({ kind }) => kind && kind !== "account");
  const forUsers = `for ${subjects(ofUsers)} of ${count(users, "user")}`;
  if (ofUsers.length === findings.length) return `${count(findings.length, "finding")} ${forUsers}.`;
  const shares = [
    ofUsers.length > 0 ? `${ofUsers.length} ${forUsers}` : `none among ${count(users, "user")}`,
    ofDelegations.length > 0 && `${ofDelegations.length} for ${count(subjects(ofDelegations), "delegation")}`,
    ofAccount.length > 0 && `${ofAccount.length} for the account's policy`,
  ];
  return `${count(findings.length, "finding")}: ${shares.filter(Boolean).join(", ")}.`;
}

/** Names those who have become administrators, or may have. Empty if nobody has. Those whom a whole group made come last. */
export function headlineOf({ changes }: Report): string {
  const promotions = changes.filter(({ isGain, isNewAdministrator }) => isGain && isNewAdministrator);
  const byGroup = new Set(promotions.filter(({ field, group }) => field === "isAdmin" && group).map(subjectKey));
  const subjects = [...new Map(promotions.map((change) => [subjectKey(change), change])).values()];
  const names = subjects
    .sort((a, b) => +byGroup.has(subjectKey(a)) - +byGroup.has(subjectKey(b)))
    .map(({ kind, name }) => quote(name) + (kind ? ` (${KINDS[kind].toLowerCase()})` : ""));
  return names.length > 0 ? `${count(names.length, "new administrator")}: ${firstFew(names, MAX_NAMES)}.` : "";
}

const subjectKey = ({ account, id, kind }: Report["changes"][number]): string => keyOf(account, id, kind);

export function changesSummaryOf({ changes }: Report): string {
  if (changes.length === 0) return "No changes since the earlier result.";
  const gains = changes.filter(({ isGain }) => isGain).length;
  return `${count(changes.length, "change")} since the earlier result, with ${gains > 0 ? count(gains, "gain") : "no gain"} of access.`;
}

export function verdictOf(report: Report): string {
  return summaryOf(report.parts) + (report.since ? ` ${changesSummaryOf(report)}` : "");
}

export function notComparedIn({ comparison }: Part): string[] {
  return (
    comparison?.blindSpots ?? ["Changes were not looked for, because the earlier result is of another account or kind."]
  );
}

/** A sentence for each blind spot. One that applies to only some of the results names them. */
export function blindSpotsOf(report: Report): string[] {
  const { parts, since } = report;
  const accounts = new Map<string, string[]>();
  for (const part of parts) {
    for (const sentence of [...(since ? notComparedIn(part) : []), ...(part.scope?.blindSpots ?? [])])
      accounts.set(sentence, [...(accounts.get(sentence) ?? []), part.account]);
  }
  return [...accounts].map(([sentence, some]) =>
    some.length < parts.length ? `${some.join(", ")}: ${sentence}` : sentence,
  );
}
