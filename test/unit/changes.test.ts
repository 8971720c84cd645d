import fc from "fast-check";
import { changeAtRefresh, changeAtUpdate } from "../../provider/dynamic/changes";
import { keyByName } from "../../provider/dynamic/state";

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
