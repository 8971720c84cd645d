// Who holds which role, and where. Roles that the same users hold share a row, so a group's are said once.
import { indexBy } from "../iam/index-by";
import { compareText, listOf } from "../iam/text";
import { describeRole } from "../iam/users/roles";
import { keyOf, type Report, type ReportedUser } from "./report";
import { note, type Table, tableOf } from "./table";

export function grantsTable(report: Report): Table {
  const held = report.users.flatMap((user) =>
    [...new Set(user.roles?.map(describeRole))].map((grant) => ({ user, grant })),
  );
  const grants = [...indexBy(held, ({ user, grant }) => keyOf(user.account, grant)).values()].map((some) => ({
    account: some[0]!.user.account,
    grant: some[0]!.grant,
    users: some.map(({ user }) => user),
  }));
  const byHolders = indexBy(grants, ({ account, users }) => keyOf(account, JSON.stringify(users.map(({ id }) => id))));
  const rows = [...byHolders.values()]
    .map((some) => ({ ...some[0]!, roles: some.map(({ grant }) => grant).join("; ") }))
    .sort((a, b) => compareText(a.account, b.account) || a.users.length - b.users.length);

  const namesakes = indexBy(report.users, ({ account, name }) => keyOf(account, name));
  const label = ({ account, name, id }: ReportedUser): string =>
    namesakes.get(keyOf(account, name))!.length > 1 ? `${name} (id ${id})` : name;
  return tableOf(report, "Roles", rows, [
    ["Roles", ({ roles }) => roles],
    ["Users", ({ users }) => String(users.length)],
    note("Held by", ({ users }) => listOf(users.map(label))),
  ]);
}
