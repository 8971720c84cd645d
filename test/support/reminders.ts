// For tests of the password reminders.
import { makePlan } from "../../provider/reminders/plan";
import { RecordProvider } from "../../provider/reminders/provider";
import { casesOf, unreachedReason } from "../../provider/reminders/record";
import { FORMAT_VERSION } from "../../provider/reminders/state";
import { unreachedWarnings } from "../../provider/reminders/summary";
import { DAY, recordingContext } from "./helpers";
import { company, day } from "./office";

export const RECORD_TYPE = "pulumi-nodejs:dynamic/otc-iam:ReminderRecord";

/** The reminders that a stack has delivered on a channel, as sorted lines of name, expiry and stage. Stage 0 is the expiry. */
export async function remindersIn(stack, channel = "chat") {
  const [{ outputs }] = await stack.resources(RECORD_TYPE);
  return casesOf(outputs.due, outputs.sent)
    .map(({ person, entry }) => [person.name, entry.expiresAt, channel === "chat" ? entry.chat?.stage : entry.mailed])
    .filter(([, , stage]) => stage !== undefined)
    .map((fields) => fields.join(" "))
    .sort();
}

/** The lines that `remindersIn` should give today for these users, under the default config. */
export function remindersDue(users) {
  return users
    .flatMap(({ name, enabled, passwordExpiresAt }) => {
      const daysLeft = (Date.parse(passwordExpiresAt) - Date.now()) / DAY;
      const stage = daysLeft <= 0 ? 0 : [1, 7, 14].find((days) => Math.floor(daysLeft) <= days);
      return enabled && stage !== undefined && daysLeft >= -30 ? [`${name} ${passwordExpiresAt} ${stage}`] : [];
    })
    .sort();
}

/** Its time passes only in a wait, or when a test moves it. */
export function fakeClock() {
  const clock = { ms: 0, now: () => clock.ms, sleep: async (ms) => void (clock.ms += ms) };
  return clock;
}

/**
 * The job in a company, without the engine: `up` takes the program's and the provider's steps in Pulumi's order.
 * Its arguments add to the usual ones, and `mail` and `chat` add to theirs unless they are null.
 */
export async function job(users, smtpOptions = {}, clock = fakeClock()) {
  const around = await company(users, smtpOptions);
  const provider = new RecordProvider(clock);
  const printed = [];
  for (const stream of ["log", "error"])
    jest.spyOn(console, stream).mockImplementation((_, text) => printed.push(text));
  let inputs = {};
  let outputs;

  async function up(today, { mail = {}, chat = {}, ...rest } = {}) {
    const context = recordingContext();
    const usualMail = { smtpUrl: around.smtpUrl, from: "iam@example.com", passwordUrl: "https://cloud.example.com" };
    const args = {
      connection: around.iam.connection,
      asOf: day(today),
      mail: mail ? { ...usualMail, ...mail } : undefined,
      chat: chat ? { webhookUrl: around.webhookUrl, ...chat } : undefined,
      ...rest,
    };
    const plan = await makePlan(args, context);
    ({ inputs } = await provider.check(inputs, { ...plan, formatVersion: FORMAT_VERSION, inherited: [] }));
    const changed = !outputs || (await provider.diff("", outputs, inputs)).changes;
    if (changed) outputs = (await (outputs ? provider.update("", outputs, inputs) : provider.create(inputs))).outs;

    const cases = casesOf(outputs.due, outputs.sent);
    const unreached = cases.filter(unreachedReason).map((one) => `${one.person.name} ${unreachedReason(one)}`);
    return {
      changed,
      inputs,
      sent: outputs.sent,
      failures: changed ? outputs.lastRun.failures : [],
      unreached: unreached.sort(),
      warnings: [...context.lines.warn.filter((line) => !line.startsWith("asOf")), ...unreachedWarnings(cases)],
      printed: printed.splice(0).join("\n"),
    };
  }
  return { ...around, clock, up };
}
