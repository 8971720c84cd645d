// Run `pulumi up --yes` daily. README.md has the set-up and the config.
import { PasswordReminders } from "pulumi-otc-iam/reminders";
import { readConfig } from "./config";

const reminders = new PasswordReminders("reminders", {
  ...readConfig(),
  // Keeps the record of a stack that an earlier release of this example deployed. A new stack can do without it.
  upgradesExample: true,
});

export const reminded = reminders.due.apply((users) => users.map(({ name }) => name));
export const unreached = reminders.unreached;
