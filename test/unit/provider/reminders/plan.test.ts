import { consoleOf } from "../../../../provider/reminders/account";
import { makePlan } from "../../../../provider/reminders/plan";
import { failureOf, recordingContext } from "../../../support/helpers";
import { day, person, told } from "../../../support/office";
import { job } from "../../../support/reminders";

test("only enabled users are due who are not excluded, and whose expiry is near or recent", async () => {
  const { up, arrivals } = await job([
    person("edge", 14.999),
    person("far", 15),
    person("recent", -30),
    person("dormant", -30.01),
    person("disabled", 3, { enabled: false }),
    person("svc-backup", 3),
    person("never", 0, { passwordExpiresAt: null }),
  ]);
  await up(0, { exclude: ["svc-*"] });
  expect(arrivals()).toEqual(told("recent expired", "edge 14 days"));
});

test("groupName and domainName choose the users as they do for getUsers", async () => {
  const { up, arrivals } = await job([person("amy", 7, { groups: ["staff"] }), person("bea", 7)]);
  expect((await failureOf(up(0, { domainName: "another" }))).code).toBe("WRONG_ACCOUNT");
  await up(0, { groupName: "staff", domainName: "OTC-FAKE-ACCOUNT" });
  expect(arrivals()).toEqual(told("amy 7 days"));
});

test("without mail, no address is asked for, the digest makes no remark, and everyone is unreached", async () => {
  const { up, iam, posts } = await job([person("amy", 7)]);
  expect(await up(0, { mail: null })).toMatchObject({ unreached: ["amy mailOff"], warnings: [] });
  expect(posts).toEqual([expect.stringMatching(/- `amy`: 2026-12-27 00:00 \(UTC\)$/)]);
  expect(iam.requests.filter(({ path }) => path.includes("OS-USER"))).toEqual([]);
});

describe("warnings", () => {
  async function warningsOf(args, users = [person("amy", 7)]) {
    const context = recordingContext();
    await makePlan({ connection: (await job(users)).iam.connection, ...args }, context);
    return context.lines.warn;
  }

  test("asOf says what an update costs", async () => {
    expect(await warningsOf({ asOf: day(0) })).toEqual([expect.stringMatching(/really sends.*misses the true ones/)]);
    expect(await warningsOf({})).toEqual([]);
  });

  test("a mail that would name no place to change the password brings one", async () => {
    const args = { asOf: day(0), mail: { smtpUrl: "smtp://127.0.0.1", from: "iam@example.com" } };
    expect((await warningsOf(args)).slice(1)).toEqual([expect.stringContaining("Set passwordUrl")]);
    expect((await warningsOf(args, [])).slice(1)).toEqual([]);
  });

  // A plan posts nothing, so these hosts are not reached.
  test.each([
    ["https://a1.environment.api.powerplatform.com:443/run?sig=s3cret", undefined, 1],
    ["https://prod-1.westeurope.logic.azure.com/run?sig=s3cret", "text", 1],
    ["https://prod-1.westeurope.logic.azure.com/run?sig=s3cret", "teams", 0],
    ["https://chat.example.com/logic.azure.com", undefined, 0],
  ])("%s with the format %s brings %d", async (webhookUrl, format, count) => {
    const warning = expect.stringMatching(/^(?!.*s3cret).*Teams workflow.*"teams"/);
    expect(await warningsOf({ chat: { webhookUrl, format } })).toEqual(Array(count).fill(warning));
  });
});

test.each([
  ["https://iam.eu-nl.otc.t-systems.com:443/v3", "https://console.otc.t-systems.com"],
  ["https://iam-pub.eu-ch2.sc.otc.t-systems.com", "https://console.sc.otc.t-systems.com"],
  ["https://keystone.example.com:5000", undefined],
])("the console of %s is %s", (endpoint, url) => {
  expect(consoleOf(endpoint)).toBe(url);
});
