import { adminStatus } from "../iam/compare/by-name";
import { indexBy } from "../iam/index-by";
import type { Delegation } from "../iam/schema/delegation";
import { listOf, yesOrNo } from "../iam/text";
import { dateOf, respell } from "../iam/time";
import { describeRole } from "../iam/users/roles";
import { field, text } from "./csv-cell";
import { keyOf, type Part, type Report, type ReportedFinding, type ReportedUser } from "./report";
import { showsReading } from "./scope";
import type { Column, Subject } from "./table";
import { activeKeyCount, subjectOf } from "./tables";
import { notComparedIn } from "./verdict";
import { orElse, policyLines } from "./words";

// Without it Excel reads the file in the machine's code page.
const BYTE_ORDER_MARK = "\ufeff";

type Row = Subject & ReportedUser & Partial<Omit<Delegation, "kind">>;

const USER_COLUMNS: Column<Row>[] = [
  ["name", (user) => text(user.name)],
  ["id", (user) => text(user.id)],
  ["domainId", (user) => text(user.domainId)],
  ["enabled", (user) => yesOrNo(user.enabled)],
  ["email", (user) => text(user.email)],
  ["description", (user) => text(user.description)],
  ["passwordExpiresAt", (user) => text(orElse(user.passwordExpiresAt, "never"))],
  ["passwordChangeRequired", (user) => yesOrNo(user.passwordChangeRequired)],
  ["passwordStrength", (user) => text(user.passwordStrength)],
  ["groups", (user) => text(user.groups && listOf(user.groups))],
  ["mfaDevice", (user) => text(orElse(user.mfaDevice, "none"))],
  ["loginProtection", (user) => orElse(user.loginProtection, "none")],
  ["activeAccessKeys", activeKeyCount],
  ["lastLoginAt", (user) => text(orElse(user.lastLoginAt, "never"))],
  ["createdAt", (user) => text(user.createdAt)],
  ["accessMode", (user) => text(user.accessMode)],
  ["isAccountOwner", (user) => yesOrNo(user.isAccountOwner)],
];

/** These follow an audit's columns, so that no earlier column changes its place. */
const LAST_COLUMNS: Column<Row>[] = [
  ["isAdmin", (user) => yesOrNo(adminStatus(user))],
  ["adminReasons", (user) => text(user.adminReasons?.join("\n"))],
  ["roles", (user) => text(user.roles && (user.roles.map(describeRole).join("\n") || "none"))],
];

const DELEGATION_COLUMNS: Column<Row>[] = [
  ["party", (row) => text(row.party)],
  ["expiresAt", (row) => text(orElse(row.expiresAt, "never"))],
  ["inactive", (row) => row.inactive],
  ["isService", (row) => yesOrNo(row.isService)],
  ["ownerName", (row) => text(row.ownerName)],
  ["impersonation", (row) => yesOrNo(row.impersonation)],
  ["unrestricted", (row) => yesOrNo(row.unrestricted)],
];

/** The account has one row, whatever id its findings give it. */
const rowKey = ({ account, id, kind }: Subject): string => keyOf(account, kind === "account" ? "" : id, kind);

/** A line for each of the items that are about the row. */
function linesColumn<Item>(
  heading: string,
  items: Item[],
  about: (item: Item) => Subject,
  describe: (item: Item) => string,
): Column<Row> {
  const byRow = indexBy(items, (item) => rowKey(about(item)));
  return [heading, (row) => text(byRow.get(rowKey(row))?.map(describe).join("\n"))];
}

function terms({ reason, approvedBy, until }: Pick<ReportedFinding, "reason" | "approvedBy" | "until">): string {
  return [reason, approvedBy && `approved by ${approvedBy}`, until && `until ${dateOf(until)}`]
    .filter(Boolean)
    .join(", ");
}

function findingsColumn(heading: string, findings: ReportedFinding[]): Column<Row> {
  const describe = (one: ReportedFinding): string =>
    `${one.rule}: ${one.message}${one.reason ? ` (${terms(one)})` : ""}`;
  return linesColumn(heading, findings, subjectOf, describe);
}

function lapsedColumn({ lapsed }: Report): Column<Row> {
  const byName = indexBy(lapsed, ({ account, name }) => keyOf(account, name));
  const linesOf = ({ account, name }: Row): string[] | undefined =>
    byName.get(keyOf(account, name))?.map((one) => `${one.rule ?? "all rules"}: ${terms(one)}`);
  return ["lapsed", (row) => text(linesOf(row)?.join("\n"))];
}

/** Users and delegations, and then a row for whatever else has a finding, a change or a policy. */
function rowsOf({ users, delegations, findings = [], exempted, changes, parts }: Report): Row[] {
  const accounts = parts
    .filter(({ policy }) => policy)
    .map(({ account, scope }): Subject => ({ account, kind: "account", id: scope?.accountId ?? "", name: account }));
  const rows: Row[] = [...users, ...delegations];
  const listed = new Set(rows.map(rowKey));
  for (const { account, kind, id, name } of [...[...findings, ...exempted].map(subjectOf), ...changes, ...accounts]) {
    const row = { account, kind, id, name };
    if (!listed.has(rowKey(row))) rows.push(row);
    listed.add(rowKey(row));
  }
  return rows;
}

/** They depend on the kinds of result, and not on who is in them. A new column goes last. */
function columnsOf(report: Report): Column<Row>[] {
  const { parts, findings, exempted, changes, since, isCombined } = report;
  const when = (isWanted: unknown, ...columns: Column<Row>[]): Column<Row>[] => (isWanted ? columns : []);
  // What holds for a whole result is in each of its rows, so that it survives sorting and filtering.
  const resultColumn = (heading: string, cell: (part: Part) => string | undefined): Column<Row> => {
    const cells = new Map(parts.map((part) => [part.account, cell(part)]));
    return [heading, (row) => cells.get(row.account)];
  };
  const policy = resultColumn("policy", ({ policy = {} }) =>
    text(
      policyLines(policy)
        .map((line) => line.join(": "))
        .join("\n"),
    ),
  );
  const hasDelegations = parts.some(({ delegations }) => delegations);
  const hasPolicy = parts.some((part) => part.policy);
  const earlier = since?.evidence;
  return [
    ...USER_COLUMNS,
    ...when(findings, findingsColumn("findings", findings ?? []), findingsColumn("exempted", exempted)),
    ...LAST_COLUMNS,
    ...when(isCombined, ["account", (row) => text(row.account)]),
    ...when(findings || hasDelegations || hasPolicy, ["kind", (row) => row.kind ?? "user"]),
    ...when(
      findings,
      lapsedColumn(report),
      resultColumn("blindSpots", ({ scope }) => text(scope?.blindSpots?.join("\n"))),
    ),
    ...when(hasDelegations, ...DELEGATION_COLUMNS),
    ...when(hasPolicy, ["policy", (row) => (row.kind === "account" ? policy[1](row) : undefined)]),
    ...when(
      since,
      linesColumn(
        "gains",
        changes.filter(({ isGain }) => isGain),
        (change) => change,
        ({ message }) => message,
      ),
      linesColumn(
        "otherChanges",
        changes.filter(({ isGain }) => !isGain),
        (change) => change,
        ({ message }) => message,
      ),
      resultColumn("notCompared", (part) => text(notComparedIn(part).join("\n"))),
    ),
    ...when(
      showsReading(report),
      resultColumn("readAt", ({ evidence }) => evidence && respell(evidence.readAt)),
      resultColumn("readBy", ({ evidence }) => text(evidence && `otc-iam ${evidence.version}`)),
      resultColumn("signedInAs", ({ evidence }) => text(evidence?.signedInAs)),
      resultColumn("assumedDate", ({ evidence }) => evidence?.asOf && respell(evidence.asOf)),
    ),
    ...when(
      since && (showsReading(report) || earlier),
      resultColumn("earlierReadAt", ({ comparison }) => comparison && earlier && respell(earlier.readAt)),
      resultColumn("earlierAssumedDate", ({ comparison }) => comparison && earlier?.asOf && respell(earlier.asOf)),
    ),
    ...when(hasDelegations, ["mapping", (row) => text(row.mapping && (row.mapping.join("\n") || "none"))]),
  ];
}

/** One row a user, and one for each other subject. An empty cell means "not known". */
export function renderCsv(report: Report): string {
  const columns = columnsOf(report);
  const rows = [
    columns.map(([heading]) => heading),
    ...rowsOf(report).map((row) => columns.map(([, cell]) => field(cell(row)))),
  ];
  return BYTE_ORDER_MARK + rows.map((row) => `${row.join(",")}\r\n`).join("");
}
