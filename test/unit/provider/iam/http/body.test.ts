// Half a surrogate pair, as text that was cut inside an emoji has it. Pulumi's gRPC cannot carry one.
import fc from "fast-check";
import { parseJson } from "../../../../../provider/iam/http/body";
import { getUsers } from "../../../../../sdk";
import { failureOf } from "../../../../support/helpers";
import { fakeIam } from "../../../../support/resources";

test("in any spelling of JSON it becomes U+FFFD, and nothing else changes", () => {
  const text = fc.string({
    unit: fc.constantFrom("\ud83d", "\ude00", "\udbff", "\\", "u", "ud83d", "\ud7ff", '"', "é"),
  });
  const hexOf = (unit) => unit.charCodeAt(0).toString(16).padStart(4, "0");
  const spellings = fc.constantFrom(
    (json) => json,
    (json) => json.replace(/[^ -~]/g, (unit) => `\\u${hexOf(unit)}`),
    (json) => json.replace(/[^ -~]/g, (unit) => `\\u${hexOf(unit).toUpperCase()}`),
  );
  fc.assert(
    fc.property(text, text, spellings, (key, value, spell) => {
      const parsed = parseJson(spell(JSON.stringify({ [key]: [value] })));
      expect(parsed).toEqual({ [key.toWellFormed()]: [value.toWellFormed()] });
    }),
    { numRuns: 1000 },
  );
});

test("a user is listed with U+FFFD for it, in the facts too", async () => {
  const user = { name: "a", description: "Team \ud83d", groups: ["\ude00 ops 😀"], roles: [{ name: "p\ud83d" }] };
  const { connection } = await fakeIam({ users: [user] });
  expect((await getUsers({ include: ["groups", "roles"], connection })).users).toMatchObject([
    { description: "Team \ufffd", groups: ["\ufffd ops 😀"], roles: [{ displayName: "p\ufffd" }] },
  ]);
});

test.each(["Team \ud83d", `x${"😀".repeat(400)}`])("an error that quotes the server has none: %#", async (message) => {
  const { connection } = await fakeIam({ intercept: () => ({ status: 400, body: { message } }) });
  const error = await failureOf(getUsers({ connection }));
  expect(error.message).toContain(message.slice(0, 5));
  expect(error.message.isWellFormed()).toBe(true);
});
