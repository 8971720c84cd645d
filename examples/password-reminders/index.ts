// Run `pulumi up --yes` daily. A project that copies this folder needs the packages pulumi-otc-iam, @pulumi/pulumi,
// nodemailer, typescript@5 and @types/node. All config is optional:
//   days        When to remind, besides on expiry. The default is 14,7,1.
//   smtpUrl     A secret such as smtp://user:password@mail.example.com:587. It needs mailFrom, the sender.
//   webhookUrl  A secret: the chat's webhook. Without it the chat's messages are printed.
//   asOf        A time such as 2027-01-31T06:00:00Z to use as "now", to try another day.
import * as pulumi from "@pulumi/pulumi";
import { UserList } from "pulumi-otc-iam";
import { chatMessage, mailMessage } from "./messages";
import { failIfUnsent, Reminder } from "./reminder";
import { type Due, parseStages, whoIsDue } from "./stages";

const config = new pulumi.Config();
const stages = parseStages(config.get("days") ?? "14,7,1");
const firstStage = Math.max(...stages);
const mailFrom = config.getSecret("smtpUrl") && config.require("mailFrom");
const asOf = config.get("asOf") ? new Date(config.require("asOf")) : undefined;
if (asOf) pulumi.log.warn("The config key asOf stops the clock. Run `pulumi config rm asOf` after the trial.");

const expiring = new UserList("expiring", {
  enabled: true,
  passwordExpiresWithinDays: firstStage,
  includeExpired: true,
  // As text, so that an ambiguous date such as 01/02/2027 is refused.
  asOf: config.get("asOf"),
  // The cloud may leave addresses out of its list.
  include: mailFrom ? ["email"] : undefined,
  // It changes with every visit to the console, and would show as a diff.
  omitFields: ["lastProjectId"],
});

/** One resource for each channel, so that a send which failed is tried again without the one that worked. */
function remindersFor(due: Due): Reminder[] {
  const { user, expiresAt, stage } = due;
  // Names repeat across Keystone domains and may hold characters that a URN cannot.
  const name = `${user.name.replace(/[^\w.-]/g, "_")}-${user.id.slice(0, 8)}`;
  const args = { userName: user.name, expiresAt, stage, firstStage };
  const chat = new Reminder(name, { ...args, message: chatMessage(due, Boolean(mailFrom)) });
  const mail = mailFrom && mailMessage(due, mailFrom);
  return mail ? [chat, new Reminder(`${name}-mail`, { ...args, message: mail })] : [chat];
}

// The list is known during a preview, so the preview shows the reminders too.
export const reminded = expiring.users.apply((users) => {
  const due = whoIsDue(users, stages, asOf ?? new Date());
  failIfUnsent(due.flatMap(remindersFor));
  return due.map(({ user }) => user.name);
});
