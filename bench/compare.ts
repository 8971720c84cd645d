import { packAccess } from "../provider/iam/audit/saved-access";
import { compareResults } from "../provider/iam/compare";
import type { Grant } from "../provider/iam/directory/access";
import type { Role, User } from "../provider/iam/schema/user";
import { render } from "../provider/report";
import { race, ratioRow, type Row } from "./measure";

/** Users with groups, roles and MFA. In the later one, 1% of the users are new and 1% have joined a group. */
function usersOf(size: number, isLater: boolean): User[] {
  return Array.from({ length: size }, (_, index): User => {
    const groups = isLater && index % 100 === 1 ? ["admin", "staff"] : ["staff"];
    return {
      id: (isLater && index % 100 === 0 ? size + index : index).toString(16).padStart(32, "0"),
      name: `user-${index}`,
      domainId: "d".repeat(32),
      enabled: true,
      email: `user-${index}@example.com`,
      passwordExpiresAt: "2027-01-31T09:30:00Z",
      groups,
      loginProtection: "vmfa",
      roles: groups.map((group) => ({ name: `${group}-role`, scope: "domain", group })),
      isAdmin: groups.length > 1,
    };
  });
}

/** The users with their canonical data, as `includeAll` gives it. */
function withAccess(users: User[]): object {
  const named = (name: string): { id: string; name: string } => ({ id: name, name });
  const grantOf = ({ name, scope, scopeName, group }: Role): Grant => ({
    role: named(name),
    scope,
    target: scopeName === undefined ? undefined : named(scopeName),
    group: group === undefined ? undefined : named(group),
    isCovered: false,
  });
  const rights = new Map(users.map((user) => [user, { assignments: [], grants: user.roles!.map(grantOf) }]));
  const groups = new Map(users.map((user) => [user, user.groups!.map(named)]));
  return { users, access: packAccess({ users, rights, groups }, []) };
}

const FORMS = { "": (users: User[]): object => ({ users }), " read with includeAll": withAccess };
type Form = keyof typeof FORMS;

async function againstParsing(size: number, form: Form): Promise<Row> {
  const texts = [false, true].map((isLater) => JSON.stringify(FORMS[form](usersOf(size, isLater)), null, 2));
  const parse = (): unknown[] => texts.map((text) => JSON.parse(text) as unknown);
  const [before, after] = parse();
  const [comparing, parsing] = await race([async () => compareResults(before, after), async () => parse()], 7);
  const measure = `Comparing two results of ${size.toLocaleString("en")} users${form}`;
  return ratioRow(measure, comparing!, ["parsing their JSON", parsing!], 3);
}

/** A report on one administrator, half of whose grants are new and half of whose policies were edited. */
function reportOn(grants: number, form: Form): () => Promise<string> {
  const [since, result] = [grants / 2, grants].map((length) => {
    const roles = Array.from({ length }, (_, at): Role => ({ name: `p${at}`, scope: "project", scopeName: `s${at}` }));
    const adminReasons = roles.map(
      ({ name, scopeName }) => `Holds "${name}" on the project "${scopeName}". It allows iam:${length}.`,
    );
    return FORMS[form]([
      { id: "1", name: "amy", passwordExpiresAt: null, groups: [], roles, isAdmin: true, adminReasons },
    ]);
  });
  return async () => render({ result, format: "html", options: { since } });
}

async function againstFewerGrants(form: Form): Promise<Row> {
  const [many, few] = await race([reportOn(20_000, form), reportOn(2_000, form)], 5);
  return ratioRow(`A report with since on 20,000 grants of one user${form}`, many!, ["one on 2,000", few!], 20);
}

/** The same bound at two sizes shows that the time grows as that of parsing does. */
export async function compare(): Promise<Row[]> {
  const rows = [await againstParsing(10_000, "")];
  for (const form of Object.keys(FORMS) as Form[])
    rows.push(await againstParsing(100_000, form), await againstFewerGrants(form));
  return rows;
}
