// `pulumi-otc-iam/reminders`. Nothing else imports it, so a stack that only lists users loads none of it.
import * as pulumi from "@pulumi/pulumi";
import type { Context } from "../provider/iam/context";
import { IamError } from "../provider/iam/errors";
import { lazily } from "../provider/iam/once";
import { defined } from "../provider/iam/schema/defined";
import { byNameThenId, quote } from "../provider/iam/text";
import { inheritFromExample } from "../provider/reminders/example-upgrade";
import { makePlan, type Plan } from "../provider/reminders/plan";
import { type Case, casesOf, unreachedReason } from "../provider/reminders/record";
import { FORMAT_VERSION, type Outputs, type Settings } from "../provider/reminders/state";
import { storedProvider } from "../provider/reminders/stored-provider";
import { unreachedWarnings } from "../provider/reminders/summary";
import type { ChatSettings, DueUser, MailSettings, ReminderMail, UnreachedUser } from "../provider/reminders/types";
import { hostContext } from "./context";
import type { InputsOf } from "./options";
import { resolveInputs, whenCreated } from "./outputs";
import { checkInheritedProviders } from "./providers";
import { defineOnDemand, Skippable } from "./skipped";
import type { GetUsersArgs, User } from "./types";

export type {
  ChatSettings,
  DueUser,
  MailSettings,
  ReminderMail,
  UnreachedReason,
  UnreachedUser,
} from "../provider/reminders/types";

/** What `compose` is told about one reminder. */
export interface ReminderFacts {
  /** The user, as IAM has it. Its fields are other people's text. */
  readonly user: User;
  /** The days of notice that this reminder gives. Stage 0 is the expiry itself. */
  readonly stage: number;
  /** When the password expires, in UTC. */
  readonly expiresAt: string;
  /** `mail.accountName`, or else the name or id of the user's account (domain), if the server says. */
  readonly accountName?: string;
  /** `mail.passwordUrl`, or else Open Telekom Cloud's console. */
  readonly passwordUrl?: string;
}

/** The arguments of `PasswordReminders` that may be Inputs. */
export interface ReminderSettings extends Pick<GetUsersArgs, "asOf" | "connection" | "domainName" | "groupName"> {
  /** How many days of notice the reminders give. The default is `[14, 7, 1]`. One more follows the expiry. */
  days?: number[];
  /** Users who get no reminder, such as `"svc-*"`. A `*` stands for any text, and case matters. */
  exclude?: string[];
  /** How users are mailed. Without it no mail is sent. It needs the package nodemailer. */
  mail?: MailSettings;
  /** Where the digest is posted. Without it the digest is printed. */
  chat?: ChatSettings;
  /** The language of the mails and the digest. The default is `"en"`. */
  language?: "en" | "de";
  /** The IANA zone in which they give the expiry, such as `"Europe/Berlin"`. The default is UTC. */
  timeZone?: string;
}

/** The arguments of `PasswordReminders`. */
export interface PasswordRemindersArgs extends InputsOf<ReminderSettings> {
  /** Turns the draft into your own mail. Every preview and update calls it for everyone who is at a stage. */
  compose?: (facts: ReminderFacts, draft: ReminderMail) => ReminderMail | Promise<ReminderMail>;
  /** Takes over the record of a stack that a released example deployed. Only the example sets it. */
  upgradesExample?: boolean;
}

/**
 * Reminds users that their passwords expire, once at each stage: by mail, and in a digest. Run `pulumi up` daily.
 *
 * @example
 * new PasswordReminders("reminders", { mail: { smtpUrl: config.requireSecret("smtpUrl"), from: "iam@example.com" } });
 */
export class PasswordReminders extends pulumi.ComponentResource {
  /** Everyone who is at a stage, whether or not this run sent them anything. They are sorted by name and then id. */
  declare readonly due: pulumi.Output<DueUser[]>;
  /** Those of them who got no mail for this stage. */
  declare readonly unreached: pulumi.Output<UnreachedUser[]>;

  /**
   * @param name The component's name in the stack. A new name starts a new record, which sends the current stage again.
   * @param args Who is reminded, and how.
   * @param opts The usual options of a component.
   */
  constructor(name: string, args: PasswordRemindersArgs = {}, opts: pulumi.ComponentResourceOptions = {}) {
    // The arguments hold credentials, so the engine does not get them.
    super("otc-iam:reminders:PasswordReminders", name, {}, opts);
    const startedAt = new Date().toISOString();
    const context = hostContext(this);
    const dependencies = whenCreated(opts.dependsOn, (resource) => isPartOf(resource, this));
    const outcome = pulumi.unsecret(
      pulumi.all([resolveInputs(args), dependencies]).apply(([plain]) => tryToPlan(plain, this, context)),
    );
    const plan = outcome.apply((known) => known.plan);
    const planned = plan.apply((known) => known?.due);

    const record = new RecordResource(name, this, {
      due: planned,
      inherited: args.upgradesExample ? inheritFromExample(name, this, plan) : [],
      __settings: pulumi.secret(plan.apply((known) => known?.__settings)),
      __letters: pulumi.secret(plan.apply((known) => known?.__letters)),
      failure: outcome.apply((known) => known.failure),
    });

    const saved = new Skippable(record, `PasswordReminders ${quote(name)}`);
    const due = lazily(() =>
      saved.orInput(record.due, planned).apply((known) => known ?? outcome.apply(({ failure }) => fail(failure!))),
    );
    const sent = lazily(() =>
      saved.orWithoutPast(record.sent, []).apply((known) => known ?? saved.onlyUnderMocks(() => [])),
    );
    defineOnDemand(this, {
      due: lazily(() => due().apply((people) => Object.values(people).map(publicPart).sort(byNameThenId))),
      unreached: lazily(() => pulumi.all([due(), sent()]).apply((known) => unreachedAmong(casesOf(...known)))),
    });

    pulumi.all([record.due, record.sent, plan, record.lastRun]).apply(([people, entries, known, lastRun]) => {
      if (people && entries && !known?.__settings.mail?.testTo) {
        for (const warning of unreachedWarnings(casesOf(people, entries))) context.log.warn(warning);
      }
      // A record that Pulumi has skipped still holds the failures of an earlier run.
      if (!lastRun?.failures.length || lastRun.at < startedAt) return;
      fail(
        [`${name}: not everything was sent. The next update tries the rest again.`, ...lastRun.failures].join("\n  "),
      );
    });
    this.registerOutputs();
  }
}

class RecordResource extends pulumi.CustomResource {
  declare readonly due: pulumi.Output<Outputs["due"] | undefined>;
  declare readonly sent: pulumi.Output<Outputs["sent"] | undefined>;
  declare readonly lastRun: pulumi.Output<Outputs["lastRun"] | undefined>;

  constructor(name: string, parent: pulumi.Resource, inputs: pulumi.Inputs) {
    const fixed = { __provider: storedProvider("record"), formatVersion: FORMAT_VERSION };
    const props = { ...fixed, ...inputs, sent: undefined, lastRun: undefined };
    super("pulumi-nodejs:dynamic/otc-iam:ReminderRecord", name, props, { parent });
  }
}

/** A failure travels as an input for the provider to report, so `destroy --run-program` and `--target` go on. */
async function tryToPlan(
  args: unknown,
  parent: pulumi.Resource,
  context: Context,
): Promise<{ plan?: Plan; failure?: string }> {
  try {
    checkInheritedProviders(parent, args, context.log);
    const plan = await makePlan(args, context);
    warnOfPlainUrls(plan.__settings, context);
    return { plan };
  } catch (error) {
    if (error instanceof IamError) return { failure: error.message };
    throw error;
  }
}

/** Pulumi copies the stack's whole config into the state, under whatever key a URL stands. */
function warnOfPlainUrls({ mail, chat }: Settings, { config = {}, log }: Context): void {
  const { isConfigSecret } = pulumi.runtime as { isConfigSecret?(key: string): boolean };
  for (const [name, url] of Object.entries({ smtpUrl: mail?.smtpUrl, webhookUrl: chat?.webhookUrl })) {
    for (const [key, value] of Object.entries(config)) {
      // Structured config arrives as JSON, in which Pulumi escapes each &.
      if (!url || !value?.replaceAll("\\u0026", "&").includes(url) || isConfigSecret?.(key) !== false) continue;
      const remedy = "Set it again with `pulumi config set --secret`.";
      log.warn(`${key} holds the ${name} in clear, so it is readable in the stack's config and state. ${remedy}`);
    }
  }
}

/** Keeps a component that depends on its own parent from waiting for its own record. */
function isPartOf(resource: pulumi.Resource, component: pulumi.Resource): boolean {
  return (resource as { __parentResource?: pulumi.Resource }).__parentResource === component;
}

function unreachedAmong(cases: Case[]): UnreachedUser[] {
  return cases
    .flatMap((one) => {
      const reason = unreachedReason(one);
      return reason ? { ...publicPart(one.person), reason } : [];
    })
    .sort(byNameThenId);
}

function publicPart({ id, name, domainId, stage, expiresAt }: DueUser): DueUser {
  return defined({ id, name, domainId, stage, expiresAt });
}

/** Of an error that comes this late, Pulumi prints the stack. */
function fail(message: string): never {
  throw Object.assign(new pulumi.RunError(message), { stack: message });
}
