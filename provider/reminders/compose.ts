// Writes the mail to one user: our draft, and what the company's `compose` makes of it.
import { z } from "zod";
import { IamError } from "../iam/errors";
import { parseArguments, strictObject, text } from "../iam/schema/validate";
import { printable, quote } from "../iam/text";
import { type Account, consoleOf, type Due } from "./account";
import { type Arguments, mailbox } from "./arguments";
import { plainName, usableAddress } from "./names";
import { daysLeft } from "./stages";
import { wordingOf } from "./texts";
import type { ReminderMail } from "./types";

// nodemailer would read an object in place of a text as a file or a URL to fetch.
const composedSchema = strictObject({
  to: z.string().nullish(),
  subject: text,
  text: z.string(),
  html: z.string().optional(),
  replyTo: mailbox.optional(),
});

export type Writer = (due: Due) => Promise<ReminderMail>;

export function writerFor(
  args: Arguments,
  mail: NonNullable<Arguments["mail"]>,
  account: Account,
  now: number,
): Writer {
  const wording = wordingOf(args);
  const passwordUrl = mail.passwordUrl ?? consoleOf(account.endpoint);

  return async ({ user, stage, expiresAt }) => {
    const domain = account.domains.get(user.domainId) ?? account.name;
    const facts = {
      name: plainName(user.name),
      account: mail.accountName ?? (domain && plainName(domain)),
      expiry: wording.expiry(expiresAt),
      daysLeft: stage === 0 ? undefined : Math.floor(daysLeft(expiresAt, now)),
      isKeystone: account.isKeystone,
      passwordUrl,
      contact: mail.contact ?? mail.from,
    };
    const body = `${wording.paragraphs(facts).join("\n\n")}\n`;
    const draft = { to: usableAddress(user.email), subject: wording.subject(facts), text: body };
    if (!args.compose) return draft;

    const given = {
      user: structuredClone(user),
      stage,
      expiresAt,
      accountName: mail.accountName ?? domain,
      passwordUrl,
    };
    try {
      const composed = parseArguments(z.object({ mail: composedSchema }), {
        mail: await args.compose(given, draft),
      }).mail;
      return { ...composed, to: usableAddress(composed.to), subject: printable(composed.subject) };
    } catch (error) {
      const cause = printable(error instanceof Error ? error.message : String(error));
      const remedy = "It must return { to, subject, text } for every user, with to: null for no mail.";
      throw new IamError("INVALID_ARGUMENT", `compose failed for the user ${quote(user.name)} (${cause}). ${remedy}`);
    }
  };
}
