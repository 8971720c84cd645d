import { isDeepStrictEqual } from "node:util";
import type { dynamic } from "@pulumi/pulumi";
import { isUnknown, refuseUnread } from "../iam/engine";
import { defined } from "../iam/schema/defined";
import { type Clock, realClock } from "./clock";
import { casesOf, withInherited } from "./record";
import { run } from "./run";
import { type Entry, FORMAT_VERSION, type Inputs, type Outputs } from "./state";
import { pendingLines } from "./summary";

/** The program has read the users by the time that it registers the resource, or has failed to. */
type Registered = Inputs & { failure?: string };

/**
 * The life of the record. Only `create` and `update` send, and Pulumi calls neither in a preview, a refresh or a
 * destroy. Pulumi shows the old record to `diff` and not to `check`, so `diff` says who is to be told.
 */
export class RecordProvider implements dynamic.ResourceProvider<Inputs, Outputs> {
  constructor(private readonly clock: Clock = realClock) {}

  async check(olds: Partial<Inputs>, { failure, ...inputs }: Registered): Promise<dynamic.CheckResult<Inputs>> {
    const reason = problemOfFormat(olds) ?? (isUnknown(failure) ? undefined : failure);
    // No property is named, because the engine would print its value.
    if (reason) return { failures: [{ property: "", reason }] };
    // A new resource gets no `diff`.
    if (olds.formatVersion === undefined && isKnown(inputs)) announce(inputs, []);
    return { inputs };
  }

  async diff(_id: string, olds: Outputs, news: Inputs): Promise<dynamic.DiffResult> {
    if (!isKnown(news)) return { changes: true };
    const hasNews = announce(news, olds.sent);
    return { changes: hasNews || !isDeepStrictEqual(olds.due, news.due) || isOutOfStep(olds.sent, news) };
  }

  async create(inputs: Inputs): Promise<dynamic.CreateResult<Outputs>> {
    return { id: "record", outs: await this.send(inputs, []) };
  }

  async update(_id: string, olds: Outputs, news: Inputs): Promise<dynamic.UpdateResult<Outputs>> {
    return { outs: await this.send(news, olds.sent) };
  }

  private async send(inputs: Inputs, before: Entry[]): Promise<Outputs> {
    if (!isKnown(inputs)) refuseUnread();
    const { sent, failures } = await run(inputs, withInherited(before, inputs.inherited), this.clock);
    const lastRun = { at: new Date().toISOString(), failures };
    return defined({ formatVersion: FORMAT_VERSION, due: inputs.due, sent, lastRun });
  }
}

/** An update passes nothing for what is unknown. That happens if a dependency was not created. */
const isKnown = ({ due, inherited, __settings }: Inputs): boolean =>
  [due, inherited, __settings].every((input) => input !== undefined && !isUnknown(input));

/** A test leaves the record as it was, so it may hold users who are no longer due. */
function isOutOfStep(sent: Entry[], { due }: Inputs): boolean {
  const ids = new Set(Object.values(due).map(({ id }) => id));
  return sent.length !== ids.size || sent.some(({ id }) => !ids.has(id));
}

/** Prints who is to be told, which Pulumi shows under "Diagnostics". False if there is nothing to send. */
function announce({ due, inherited, __settings: settings }: Inputs, sent: Entry[]): boolean {
  const pending = pendingLines(casesOf(due, withInherited(sent, inherited)), settings);
  const isTest = Boolean(settings.mail?.testTo);
  const title = `Password reminders for ${settings.account}${isTest ? ", once testTo is removed" : ""}:`;
  if (pending.length > 0) console.error("%s", [title, ...pending].join("\n  "));
  return isTest || pending.length > 0;
}

function problemOfFormat({ formatVersion = FORMAT_VERSION }: Partial<Inputs>): string | undefined {
  if (formatVersion <= FORMAT_VERSION) return undefined;
  const problem = `These reminders were saved in format ${formatVersion}, and this pulumi-otc-iam reads up to ${FORMAT_VERSION}.`;
  return `${problem} Upgrade the package.`;
}
