// The program's part of a run: it reads the account and writes the mails, so that no IAM credential reaches the engine.
import type { Context } from "../iam/context";
import { defined } from "../iam/schema/defined";
import { printable, shorten } from "../iam/text";
import { DAY_MS, formatInstant, parseInstant } from "../iam/time";
import { type Account, consoleOf, type Due, readAccount } from "./account";
import { type Arguments, parseReminderArguments } from "./arguments";
import { writerFor } from "./compose";
import { type Letter, pack } from "./mail/letters";
import { plainName } from "./names";
import type { Inputs, Person } from "./state";

export interface Plan extends Pick<Inputs, "due" | "__settings" | "__letters"> {
  firstStage: number;
}

export async function makePlan(given: unknown, context: Context): Promise<Plan> {
  const args = parseReminderArguments(given);
  const { mail, chat, language, timeZone } = args;
  for (const warning of warningsOf(args)) context.log.warn(warning);
  const now = args.asOf === undefined ? Date.now() : parseInstant(args.asOf);
  const account = await readAccount(args, now, context);
  if (mail && !mail.passwordUrl && !consoleOf(account.endpoint) && (account.due.length > 0 || mail.testTo)) {
    context.log.warn("The mails name no place to change the password. Set passwordUrl to your dashboard's address.");
  }

  const { title, namesDomains } = headOf(account, mail?.accountName);
  const personOf = ({ user: { id, name, domainId }, stage, expiresAt }: Due): Person => {
    const domain = namesDomains ? account.domains.get(domainId) : undefined;
    return { id, name, domainId, domain, stage, expiresAt };
  };
  const write = mail && writerFor(args, mail, account, now);
  async function lettersFor(due: Due[]): Promise<Letter[]> {
    const letters = [];
    for (const one of due) {
      const { to, ...text } = await write!(one);
      letters.push({ person: { ...personOf(one), to }, mail: text });
    }
    return letters;
  }

  const letters = write && (await lettersFor(account.due));
  const delivery = mail && { smtpUrl: mail.smtpUrl, from: mail.from, digestTo: mail.digestTo, testTo: mail.testTo };
  const people = letters?.map(({ person }) => person) ?? account.due.map(personOf);
  return defined({
    due: Object.fromEntries(
      people.map((person) => [`${plainName(person.name)} ${encodeURIComponent(person.id)}`, person]),
    ),
    firstStage: Math.max(...args.days),
    __settings: { account: title, language, timeZone, mail: delivery, chat },
    __letters: pack(mail?.testTo ? await lettersFor(samples(args.days, mail.testTo, account, now)) : (letters ?? [])),
  });
}

/** What the digest calls the account. Where that does not say which domain a user is in, each line does. */
function headOf(
  { name, domains, endpoint, isKeystone }: Account,
  given?: string,
): { title: string; namesDomains: boolean } {
  const only = name ?? (domains.size === 1 ? [...domains.values()][0] : undefined);
  if (given === undefined)
    return { title: plainName(only ?? new URL(endpoint).hostname), namesDomains: only === undefined };
  return { title: shorten(printable(given), 255), namesDomains: name === undefined && isKeystone };
}

/** A made-up user at each stage. */
function samples(days: number[], email: string, { due }: Account, now: number): Due[] {
  return [...new Set([...days, 0])]
    .sort((a, b) => b - a)
    .map((stage) => {
      const expiresAt = formatInstant(now + (stage === 0 ? -0.5 : stage + 0.5) * DAY_MS);
      const domainId = due[0]?.user.domainId;
      const user = { id: "sample", name: "sample-user", domainId, enabled: true, email, passwordExpiresAt: expiresAt };
      return { user, stage, expiresAt };
    });
}

function warningsOf({ asOf, mail, chat }: Arguments): string[] {
  const isWorkflow = chat && /\.(api\.powerplatform|logic\.azure)\.com$/.test(new URL(chat.webhookUrl).hostname);
  return [
    asOf !== undefined &&
      "asOf stops the clock. With it, `pulumi up` really sends that day's reminders, and a user who gets a later stage " +
        "misses the true ones. Try it with `pulumi preview`, and then remove it.",
    mail?.testTo &&
      "testTo is set, so an update sends samples to that address, and nobody else is told. Remove it to start.",
    isWorkflow &&
      chat.format !== "teams" &&
      'webhookUrl looks like a Teams workflow, which drops a post that is no card. Set the chat\'s format to "teams".',
  ].filter((warning) => typeof warning === "string");
}
