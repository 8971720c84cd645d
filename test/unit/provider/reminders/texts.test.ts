// The snapshots hold every text as people read it.
import { parseReminderArguments } from "../../../../provider/reminders/arguments";
import { writerFor } from "../../../../provider/reminders/compose";
import { wordingOf } from "../../../../provider/reminders/texts";
import { day, GONE, person, smtpError } from "../../../support/office";
import { job } from "../../../support/reminders";

describe.each(["en", "de"])("in %s", (language) => {
  test("the mails", async () => {
    async function mailOf(daysLeft, isKeystone, passwordUrl) {
      const mail = { smtpUrl: "smtp://127.0.0.1", from: "iam@example.com", contact: "help@example.com", passwordUrl };
      const args = parseReminderArguments({ language, timeZone: "Europe/Berlin", mail });
      const account = { isKeystone, endpoint: "https://iam.example.com", name: "Production", domains: new Map() };
      const write = writerFor(args, args.mail, account, Date.parse(day(0)));
      return write({ user: { id: "1", name: "amy" }, stage: daysLeft > 0 ? 7 : 0, expiresAt: day(daysLeft) });
    }
    const subjects = await Promise.all([7.5, 1.5, 0.5, -1].map(async (left) => (await mailOf(left)).subject));
    expect(subjects).toMatchSnapshot("subjects");
    for (const passwordUrl of ["https://cloud.example.com", undefined]) {
      const place = passwordUrl ? "" : ", with no passwordUrl";
      expect((await mailOf(7.5, false, passwordUrl)).text).toMatchSnapshot(`before the expiry${place}`);
      expect((await mailOf(-1, false, passwordUrl)).text).toMatchSnapshot(`expired on the cloud${place}`);
      expect((await mailOf(-1, true, passwordUrl)).text).toMatchSnapshot(`expired on Keystone${place}`);
    }
  });

  test("the digest", async () => {
    const replies = { gone: GONE, refused: [550, "Try again later"], expired: [550, "Sender verify failed"] };
    const onRcptTo = ({ address }, _, done) => {
      const reply = replies[address.split("@")[0]];
      done(reply && smtpError(...reply));
    };
    const people = { amy: 14.5, bea: 7.9, gone: 7.5, refused: 1.5, expired: -1 };
    const users = Object.entries(people).map(([name, days]) => person(name, days));
    const { up, posts } = await job([...users, person("nomail", 2, { email: undefined })], { onRcptTo });
    await up(0, { language, timeZone: "Europe/Berlin" });
    expect(posts).toMatchSnapshot();
  });
});

test.each([
  ["UTC", "2027-01-31T00:05:00Z", "2027-01-31 00:05 (UTC)"],
  ["Europe/Berlin", "2027-03-28T00:59:00Z", "2027-03-28 01:59 (Europe/Berlin)"],
  ["Europe/Berlin", "2027-03-28T01:00:00Z", "2027-03-28 03:00 (Europe/Berlin)"],
  ["Asia/Kolkata", "2026-12-31T18:30:00Z", "2027-01-01 00:00 (Asia/Kolkata)"],
])("in %s, %s is %s", (timeZone, instant, shown) => {
  expect(wordingOf({ language: "en", timeZone }).expiry(instant)).toBe(shown);
});
