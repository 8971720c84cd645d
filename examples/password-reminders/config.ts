// The stack's config. README.md describes each key.
import * as pulumi from "@pulumi/pulumi";
import type { PasswordRemindersArgs } from "pulumi-otc-iam/reminders";

export function readConfig(config = new pulumi.Config()): PasswordRemindersArgs {
  const optional = <Value extends string>(key: string) => config.get<Value>(key) || undefined;
  const smtpUrl = config.getSecret("smtpUrl");
  const webhookUrl = config.get("webhookUrl") ? config.requireSecret("webhookUrl") : undefined;
  if (!smtpUrl && optional("mailFrom")) {
    pulumi.log.warn(
      "No mail is sent, because mailFrom is set without smtpUrl. Run `pulumi config set --secret smtpUrl`.",
    );
  }
  if (!smtpUrl && optional("testTo")) throw new pulumi.RunError("The config key testTo needs smtpUrl and mailFrom.");

  return {
    days: listAt(config, "days", /^\d+$/, "whole days, such as 14,7,1")?.map(Number),
    exclude: listAt(config, "exclude", /^/, "names, such as backup-job,svc-*")?.filter(Boolean),
    asOf: optional("asOf"),
    language: optional<"en" | "de">("language"),
    timeZone: optional("timeZone"),
    mail: smtpUrl && {
      smtpUrl,
      from: config.require("mailFrom"),
      contact: optional("contact"),
      passwordUrl: optional("passwordUrl"),
      accountName: optional("accountName"),
      digestTo: optional("digestTo"),
      testTo: optional("testTo"),
    },
    chat: webhookUrl && { webhookUrl, format: optional<"text" | "teams">("chatFormat") },
  };
}

/** Reads `a, b`. A list in the config file arrives as JSON. */
function listAt(config: pulumi.Config, key: string, item: RegExp, wanted: string): string[] | undefined {
  const text = config.get(key);
  if (text === undefined) return undefined;
  try {
    const given: unknown[] = text.startsWith("[") ? JSON.parse(text) : text.split(",");
    const items = given.map((one) => String(one).trim());
    if (items.every((one) => item.test(one))) return items;
  } catch {
    // Broken JSON gets the same error.
  }
  throw new pulumi.RunError(`The config key ${key} is ${JSON.stringify(text)}. Give ${wanted}.`);
}
