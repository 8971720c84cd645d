// What the reminders say. Names and addresses are other people's text, so neither is used as it comes.
import type { User } from "pulumi-otc-iam";
import type { Due } from "./stages";

export interface ChatMessage {
  channel: "chat";
  text: string;
}

export interface MailMessage {
  channel: "mail";
  from: string;
  to: string;
  subject: string;
  text: string;
}

export type Message = ChatMessage | MailMessage;

export function chatMessage(due: Due, sendsMail: boolean): ChatMessage {
  const request =
    sendsMail && !addressOf(due.user)
      ? "This user has no usable email address, so please pass it on."
      : "Please change it.";
  // In backticks, a chat makes no link, mention or emphasis of the name.
  const text = `The password of \`${plainName(due.user.name)}\` ${fateOf(due)} (${timeOf(due)}). ${request}`;
  return { channel: "chat", text };
}

/** None for a user without a usable address. */
export function mailMessage(due: Due, from: string): MailMessage | undefined {
  const to = addressOf(due.user);
  if (!to) return undefined;
  const subject = `The password of your cloud user "${plainName(due.user.name)}" ${fateOf(due)}`;
  const request =
    due.daysLeft > 0 ? "Please change it before then." : "Please change it, or ask an administrator to reset it.";
  return { channel: "mail", from, to, subject, text: `${subject} (${timeOf(due)}).\n\n${request}\n` };
}

/** Without the characters that end a header, call a whole channel or drive a terminal. */
export function plainName(name: string): string {
  return name.replace(/(?<![\p{L}\p{N}])@|[^\p{L}\p{M}\p{N} ._@'+-]/gu, "?");
}

/** One plain mailbox. A list, a route or a display name could send the mail to someone else. */
function addressOf({ email }: User): string | undefined {
  return /^[\p{L}\p{N}._'+-]+@[\p{L}\p{N}.-]+$/u.exec(email?.trim() ?? "")?.[0];
}

function fateOf({ daysLeft }: Due): string {
  if (daysLeft <= 0) return "has expired";
  return daysLeft <= 1 ? "expires within a day" : `expires within ${Math.ceil(daysLeft)} days`;
}

function timeOf({ expiresAt }: Due): string {
  return `${expiresAt.slice(0, 10)} ${expiresAt.slice(11, 16)} UTC`;
}
