// The component's arguments, once Pulumi has resolved them. No message quotes a URL, since two of them are secrets.
import { z } from "zod";
import { queryShape } from "../iam/schema/query";
import { days, isRecord, oneOf, parseArguments, strictObject, text } from "../iam/schema/validate";
import { quote } from "../iam/text";
import { assertInstalled, isOneMailbox } from "./mail/nodemailer";
import { usableAddress } from "./names";

function urlOf(protocol: RegExp, problem: string, isRight: (url: URL) => boolean = () => true): z.ZodString {
  const isUrl = (value: string): boolean => {
    const url = URL.canParse(value) && !/\s/.test(value) ? new URL(value) : undefined;
    return url !== undefined && protocol.test(url.protocol) && url.hostname !== "" && isRight(url);
  };
  return z.string().trim().refine(isUrl, problem);
}

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat("en", { timeZone });
    return true;
  } catch {
    return false;
  }
}

const naming = (problem: string): { error(issue: { input: unknown }): string } => ({
  error: ({ input }) => `${quote(String(input))} ${problem}`,
});

const address = z.string().trim().refine(usableAddress, naming("is not one plain address, such as it@example.com"));

export const mailbox = z
  .string()
  .trim()
  .refine(isOneMailbox, naming("is not one address, such as iam@example.com or IAM <iam@example.com>"));

const mailSchema = strictObject({
  smtpUrl: urlOf(
    /^smtps?:$/,
    "is no URL like smtp://user:password@mail.example.com:587 or smtps://…; percent-encode its user and password",
    // A / or # that is not encoded ends the host early, and the start of the password would pass for a port.
    ({ pathname, search, hash }) => pathname.length <= 1 && hash === "" && !/^\?[^=]*@/.test(search),
  ),
  from: mailbox,
  contact: text.optional(),
  passwordUrl: urlOf(/^https?:$/, "is no URL like https://console.example.com").optional(),
  accountName: text.optional(),
  digestTo: address.optional(),
  testTo: address.optional(),
});

const chatSchema = strictObject({
  webhookUrl: urlOf(
    /^https?:$/,
    "is no URL like https://chat.example.com/hooks/…, without a user or password",
    ({ username, password }) => !username && !password,
  ),
  format: oneOf(["text", "teams"]).optional(),
});

// A regular expression would be taken for a name, and leave nobody out.
const namePattern = text.refine(
  (name) => !/^[/^]/.test(name),
  naming('looks like a regular expression; give names, such as "backup-job" or "svc-*"'),
);

const argumentsSchema = strictObject({
  days: z
    .array(days.int("expected whole days, such as [14, 7, 1]"))
    .min(1, "is empty; give whole days, such as [14, 7, 1]")
    .default([14, 7, 1]),
  exclude: z.array(namePattern).default([]),
  asOf: queryShape.asOf,
  domainName: queryShape.domainName,
  groupName: queryShape.groupName,
  connection: queryShape.connection,
  mail: mailSchema.optional(),
  chat: chatSchema.optional(),
  language: oneOf(["en", "de"]).default("en"),
  timeZone: z.string().refine(isTimeZone, naming('is no IANA time zone, such as "Europe/Berlin"')).default("UTC"),
  compose: z
    .custom<(facts: object, draft: object) => unknown>((value) => typeof value === "function", "expected a function")
    .optional(),
  upgradesExample: z.boolean().optional(),
});

export type Arguments = z.output<typeof argumentsSchema>;

export function parseReminderArguments(args: unknown): Arguments {
  if (isRecord(args) && args.mail !== undefined) assertInstalled();
  return parseArguments(argumentsSchema, args);
}

/** A regular expression for every name that these patterns leave. A `*` stands for any text. */
export function allNamesBut(patterns: string[]): string | undefined {
  const escaped = patterns.map((name) => name.replace(/[\\^$.+?()[\]{}|]/g, "\\$&").replace(/\*+/g, ".*"));
  return escaped.length > 0 ? `^(?!(${escaped.join("|")})$)` : undefined;
}
