// The tables of what changed since an earlier result. What happened to many users at once is said once.
import { endOf } from "../iam/compare/field";
import { indexBy } from "../iam/index-by";
import { firstFew, quote } from "../iam/text";
import { keyOf, type Report } from "./report";
import { type Subject, subjectColumns, type Table, tableOf } from "./table";

type Change = Report["changes"][number];
type Row = Subject & { message: string };

const MAX_NAMES = 5;

export function changeTables(report: Report): Table[] {
  const gains = report.changes.filter(({ isGain }) => isGain);
  const promotions = rowsOf(gains.filter(isPromotion), Infinity);
  const otherGains = rowsOf(gains.filter((change) => !isPromotion(change)));
  const others = rowsOf(report.changes.filter(({ isGain }) => !isGain));
  const sections: [title: string, rows: Row[]][] = [
    ["New administrators", [...promotions.single, ...promotions.shared]],
    ["Gains of access", [...otherGains.shared, ...otherGains.single]],
    ["Other changes", [...others.shared, ...others.single]],
  ];
  // A user who was deleted and made again is in two tables, under one name.
  const subject = subjectColumns(
    report,
    sections.flatMap(([, rows]) => rows),
    (row) => row,
  );
  return sections
    .filter(([, rows]) => rows.length > 0)
    .map(([title, rows]) => tableOf(report, title, rows, [...subject, ["Change", ({ message }) => message]]));
}

/** A new administrator's own gains, and those of a group that made it one. */
const isPromotion = ({ isNewAdministrator, group, administers }: Change): boolean =>
  !!isNewAdministrator && (!group || !!administers);

const isNewPassword = ({ field, before, after }: Change): boolean =>
  field === "passwordExpiresAt" && after !== null && endOf(after!) > endOf(before!);

/** The same for the changes that one event has caused. */
function eventOf(change: Change): string | undefined {
  const { account, kind, group, message } = change;
  if (kind) return undefined;
  if (group) return keyOf(account, group.id ?? group.name, message);
  return isNewPassword(change) ? keyOf(account, "") : undefined;
}

function rowsOf(changes: Change[], mostNames = MAX_NAMES): Record<"single" | "shared", Row[]> {
  const events = [...indexBy(changes, eventOf).values()].filter((some) => some.some(({ id }) => id !== some[0]!.id));
  const told = new Set(events.flat());
  return {
    single: changes.filter((change) => !told.has(change)),
    shared: events.map((some) => sharedRow(some, mostNames)),
  };
}

function sharedRow(changes: Change[], mostNames: number): Row {
  const { account, group, message } = changes[0]!;
  const names = [...new Map(changes.map(({ id, name }) => [id, quote(name)])).values()];
  const what = group ? message : "The password expires later, as it does after a new one is set.";
  return {
    account,
    id: group?.id ?? "",
    name: group ? `${names.length} members of ${quote(group.name)}` : `${names.length} users`,
    message: `${what} They are ${firstFew(names, mostNames)}.`,
  };
}
