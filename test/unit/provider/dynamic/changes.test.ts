import fc from "fast-check";
import { changeAtRefresh, changeAtUpdate } from "../../../../provider/dynamic/changes";
import { keyByName } from "../../../../provider/dynamic/state";
import { summarize } from "../../../../provider/dynamic/summary";

const users = (...pairs) => keyByName(pairs.map(([id, name]) => ({ id, name })));

describe("added and removed", () => {
  const update = (saved, next) => ({ users: next, __change: changeAtUpdate(saved, next) });
  const refresh = (saved, next) => ({ users: next, __change: changeAtRefresh(saved, next) });

  test("count a renamed or recreated user as leaving and joining, and a twin's arrival as one joining", () => {
    const saved = { users: users(["1", "a"], ["2", "b"], ["3", "c"]) };
    const next = users(["1", "renamed"], ["9", "b"], ["3", "c"], ["4", "c"]);
    expect(changeAtUpdate(saved, next)).toEqual({ added: ["b", "c", "renamed"], removed: ["a", "b"] });
  });

  test("are the same after any refreshes as after none", () => {
    const account = fc
      .uniqueArray(fc.tuple(fc.constantFrom("1", "2", "3"), fc.constantFrom("a", "b")), { selector: ([id]) => id })
      .map((pairs) => users(...pairs));
    const days = fc.array(fc.record({ refreshes: fc.array(account, { maxLength: 3 }), updated: account }));
    fc.assert(
      fc.property(account, days, (first, history) => {
        let saved = update({}, first);
        for (const { refreshes, updated } of history) {
          const expected = update(saved, updated);
          saved = update(refreshes.reduce(refresh, saved), updated);
          expect(saved).toEqual(expected);
        }
      }),
      { numRuns: 500 },
    );
  });

  test("leave no trace of someone who came and went between two updates", () => {
    const saved = update({}, users(["1", "a"]));
    expect(refresh(refresh(saved, users(["1", "a"], ["2", "visitor"])), saved.users)).toEqual(saved);
  });

  test("are saved by a refresh in a shape that later releases must read", () => {
    const saved = refresh(update({}, users(["1", "a"])), users(["2", "b"]));
    expect(saved.__change).toEqual({
      added: ["b"],
      removed: ["a"],
      pending: {
        joined: [{ id: "2", name: "b" }],
        left: [{ id: "1", name: "a" }],
        replaces: { added: ["a"], removed: [] },
      },
    });
  });
});

describe("the summary", () => {
  const list = (members, rest = {}) => ({ __label: "staff", secret: false, users: keyByName(members), ...rest });
  const named = (...names) => names.map((name) => ({ id: name, name }));

  test("names each field that changed, came or went, at any depth", () => {
    const [amy, bea] = named("amy", "bea");
    const before = [{ ...amy, email: "a@example.com", roles: [{ name: "reader" }], groups: ["a"] }, bea];
    const after = [{ ...amy, isAdmin: true, roles: [{ name: "admin" }], groups: ["a"] }, bea];
    expect(summarize(list(before), list(after))).toEqual(["UserList staff: 1 changed: amy (email, isAdmin, roles)"]);
    expect(summarize(list(after), list(JSON.parse(JSON.stringify(after))))).toEqual([]);
  });

  test("cuts many names off with a count", () => {
    expect(summarize({}, list(named(..."abcdefghijklm")))).toEqual([
      "UserList staff: 13 joined: a, b, c, d, e, f, g, h, i, j and 3 more",
    ]);
  });

  test("quotes a name that could pass for two, start a line or drive a terminal", () => {
    expect(summarize({}, list(named("a, b", "c\n::error::", "d\u001b[2J\u202e", "józef@example.com")))).toEqual([
      String.raw`UserList staff: 4 joined: "a, b", "c\n::error::", "d\u001b[2J\u202e", józef@example.com`,
    ]);
  });

  test.each([
    ["is", false, true],
    ["was", true, false],
  ])("gives only counts for a list that %s secret", (_, was, is) => {
    const before = list(named("amy", "bea"), { secret: was });
    const after = list([{ id: "bea", name: "bea", enabled: false }, ...named("cleo", "dan")], { secret: is });
    expect(summarize(before, after)).toEqual([
      "UserList staff: 2 joined",
      "UserList staff: 1 left",
      "UserList staff: 1 changed",
    ]);
  });

  test("does without the name of a list that 1.0.0 saved", () => {
    expect(summarize(list(named("amy")), list([], { __label: undefined }))).toEqual(["UserList: 1 left: amy"]);
  });
});
