// For tests of the root stack, the password reminders.
import { DAY } from "./helpers";

/** The reminders that a stack holds for a channel, as sorted lines of name, expiry and stage. Stage 0 is the expiry. */
export async function remindersIn(stack, channel = "chat") {
  const reminders = await stack.resources("pulumi-nodejs:dynamic/example:Reminder");
  return reminders
    .map(({ outputs }) => outputs)
    .filter((reminder) => reminder.channel === channel && !reminder.failure)
    .map(({ userName, expiresAt, stage }) => `${userName} ${expiresAt} ${stage}`)
    .sort();
}

/** The lines that `remindersIn` should give today for these users, under the default config. */
export function remindersDue(users) {
  return users
    .flatMap(({ name, enabled, passwordExpiresAt }) => {
      const daysLeft = (Date.parse(passwordExpiresAt) - Date.now()) / DAY;
      const stage = [0, 1, 7, 14].find((days) => daysLeft <= days);
      return enabled && stage !== undefined && daysLeft >= -30 ? [`${name} ${passwordExpiresAt} ${stage}`] : [];
    })
    .sort();
}
