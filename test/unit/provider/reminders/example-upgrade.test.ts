// test/pulumi upgrades a real stack of each release.
import { exampleList } from "../../../../provider/reminders/example-upgrade";

const [amy, bea] = ["amy", "bea"].map((name, index) => ({ id: String(index), name }));
const keptOf = async (olds, due) => Object.values((await exampleList.check(olds, { due })).inputs.users);

test("the old list keeps those who are still due, and everyone while the users cannot be read", async () => {
  expect(await keptOf({ users: { amy, bea } }, [bea.id])).toEqual([bea]);
  expect(await keptOf({ users: { amy, bea } }, undefined)).toEqual([amy, bea]);
});

test("after a refresh it has the names of the last update, by which the old reminders are named", async () => {
  const refreshed = { users: { amelia: { ...amy, name: "amelia" } }, __change: { pending: { left: [amy, bea] } } };
  expect(await keptOf(refreshed, [amy.id, bea.id])).toEqual([amy, bea]);
});
