// One run of the job: the mails, and then the digest, which says who got none.
import { firstFew } from "../iam/text";
import { postsOf } from "./chat/posts";
import type { Clock } from "./clock";
import { asText, digestOf, markAsTold, newsFor, type Note } from "./digest";
import { type Letter, unpack } from "./mail/letters";
import { type Dispatch, sendAll } from "./mail/outbox";
import { type Fault, type Mail, MailServer } from "./mail/smtp";
import { plainName } from "./names";
import { type Addressed, type Case, casesOf, toBeMailed } from "./record";
import { DIGEST_CHANNELS, type Entry, type Inputs, type Settings } from "./state";
import { type Wording, wordingOf } from "./texts";

const MAIL_BUDGET_MS = 10 * 60_000;
/** For the chat and for the digest's mail, each. */
const DIGEST_BUDGET_MS = 90_000;

/**
 * Sends what `sent` lacks, and gives the new record. A failure is returned and not thrown, because Pulumi would not
 * save what was sent before it.
 */
export async function run(inputs: Inputs, sent: Entry[], clock: Clock): Promise<{ sent: Entry[]; failures: string[] }> {
  const { mail } = inputs.__settings;
  const letters = unpack(inputs.__letters);
  const job = new Job(inputs.__settings, clock);
  try {
    if (mail?.testTo) {
      await job.sendSamples(letters, mail.testTo);
      return { sent, failures: job.failures };
    }
    const cases = casesOf(inputs.due, sent);
    await job.mailUsers(toBeMailed(cases), letters);
    await job.postDigest(newsFor("chat", cases));
    if (mail?.digestTo) await job.mailDigest(newsFor("digestMail", cases), mail.digestTo);
    return { sent: cases.map(({ entry }) => entry), failures: job.failures };
  } finally {
    job.close();
  }
}

class Job {
  readonly failures: string[] = [];
  private readonly wording: Wording;
  private readonly server?: MailServer;
  private hasServerFailed = false;

  constructor(
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {
    this.wording = wordingOf(settings);
    this.server = settings.mail && new MailServer(settings.mail.smtpUrl, settings.mail.from);
  }

  async mailUsers(cases: Addressed[], letters: Letter[]): Promise<void> {
    const texts = new Map(letters.map(({ person, mail }) => [person.id, mail]));
    const mails = cases.map(({ person }): Mail => ({ ...texts.get(person.id)!, to: person.to }));
    const { outcomes, stop } = await this.send(mails, MAIL_BUDGET_MS);

    const failed = new Map<Fault, string[]>();
    for (const [index, one] of cases.entries()) {
      const outcome = outcomes.get(mails[index]!);
      if (outcome) noteOutcome(one, outcome);
      if (!outcome || outcome === "sent" || outcome.hits === "everyone" || !failsRun(outcome)) continue;
      failed.set(outcome, [...(failed.get(outcome) ?? []), `${plainName(one.person.name)} <${one.person.to}>`]);
    }
    for (const [fault, who] of failed) this.failures.push(failureOf(`The mail to ${firstFew(who, 5)} failed`, fault));
    const unsent = mails.filter((mail) => outcomes.get(mail) !== "sent").length;
    if (stop) this.failures.push(failureOfStop(stop, `${unsent} of ${mails.length} mails`));
  }

  /** Without a chat, the digest is printed. */
  async postDigest(notes: Note[]): Promise<void> {
    const { account, chat } = this.settings;
    if (notes.length === 0) return;
    if (!chat) {
      console.log("%s", asText(digestOf(notes, account, this.wording)));
      return markAsTold("chat", notes);
    }
    const deadline = this.clock.now() + DIGEST_BUDGET_MS;
    // It brings undici along, which a run without a post does not need.
    const { Webhook } = require("./chat/webhook") as typeof import("./chat/webhook");
    try {
      const webhook = new Webhook(chat.webhookUrl, this.clock);
      for (const post of postsOf(notes, account, this.wording, chat.format)) {
        if (this.clock.now() >= deadline) throw new Error("The chat is too slow to take the whole digest in one run.");
        await webhook.post(post.body);
        markAsTold("chat", post.notes);
      }
    } catch (error) {
      this.failures.push((error as Error).message);
    }
  }

  async mailDigest(notes: Note[], to: string): Promise<void> {
    if (notes.length === 0 || this.hasServerFailed) return;
    if (await this.sendWhole([this.digestMail(notes, to)], "The digest")) markAsTold("digestMail", notes);
  }

  /** The letters are about made-up users, and so is the digest. */
  async sendSamples(letters: Letter[], to: string): Promise<void> {
    const cases = letters.map(({ person }): Case => {
      const { id, expiresAt, stage } = person;
      return { person, entry: { id, expiresAt, mailed: stage } };
    });
    const mails = [...letters.map(({ mail }) => ({ ...mail, to })), this.digestMail(newsFor("chat", cases), to)];
    const marked = mails.map((mail) => ({ ...mail, subject: `[Test] ${mail.subject}` }));
    if (await this.sendWhole(marked, "A test mail")) console.log("%s", `Sent ${marked.length} test mails.`);
  }

  close(): void {
    this.server?.close();
  }

  private digestMail(notes: Note[], to: string): Mail {
    const digest = digestOf(notes, this.settings.account, this.wording);
    return { to, subject: digest.title, text: `${asText(digest)}\n` };
  }

  /** For mails to the stack's owners, where any refusal is a failure. */
  private async sendWhole(mails: Mail[], what: string): Promise<boolean> {
    const { outcomes } = await this.send(mails, DIGEST_BUDGET_MS);
    const missed = mails.find((mail) => outcomes.get(mail) !== "sent");
    if (!missed) return true;
    const fault = outcomes.get(missed) as Fault | undefined;
    this.failures.push(failureOf(`${what} to ${missed.to} failed`, fault ?? { reply: "the server is too slow" }));
    return false;
  }

  private async send(mails: Mail[], budgetMs: number): Promise<Dispatch> {
    if (!this.server) return { outcomes: new Map() };
    const dispatch = await sendAll(mails, this.server, this.clock, budgetMs);
    this.hasServerFailed ||= typeof dispatch.stop === "object";
    return dispatch;
  }
}

const failsRun = ({ kind }: Fault): boolean => kind === "failed" || kind === "passing";

function noteOutcome({ person: { stage, to }, entry }: Addressed, outcome: Fault | "sent"): void {
  if (outcome === "sent") {
    entry.mailed = stage;
    delete entry.setback;
    // If this address is refused again, that is news.
    for (const channel of DIGEST_CHANNELS) delete entry[channel]?.refused;
  } else if (outcome.hits !== "everyone") {
    entry.setback = { stage, to, kind: outcome.kind === "gone" ? "mailboxGone" : "refused", reply: outcome.reply };
  } else if (outcome.mayBeTheMail) {
    entry.setback = { stage, to, kind: "stopped", reply: outcome.reply };
  }
}

function failureOf(what: string, { reply, remedy }: Pick<Fault, "reply" | "remedy">): string {
  return [`${what} (${reply}).`, remedy].filter(Boolean).join(" ");
}

function failureOfStop(stop: NonNullable<Dispatch["stop"]>, count: string): string {
  if (stop === "time") return `${count} were not sent, because a run sends for ten minutes at most.`;
  return failureOf(`${count} were not sent, because of a fault at the mail server`, stop);
}
