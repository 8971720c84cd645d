import { compareRosters } from "../../../examples/gitops/roster";

const CERTAIN = ['Is a member of the group "admin".'];
const MAYBE = ['Its identity provider "sso" can make administrators.'];
const roster = (fields) => ({ users: [{ id: "1", name: "amy", ...fields }] });

test.each([
  ["nothing", "an administrator", {}, { isAdmin: true, adminReasons: CERTAIN }, false],
  ["nothing", "a maybe", {}, { adminReasons: MAYBE }, false],
  ["nothing", "a plain user", {}, { isAdmin: false }, true],
  ["only reasons", "an administrator", { adminReasons: CERTAIN }, { isAdmin: true, adminReasons: CERTAIN }, false],
  ["only reasons", "a maybe", { adminReasons: MAYBE }, { adminReasons: MAYBE }, true],
])("an entry with %s in place of isAdmin, held against %s", (_entry, _user, approved, today, passes) => {
  expect(compareRosters(roster(approved), roster(today)).changes.length === 0).toBe(passes);
});
