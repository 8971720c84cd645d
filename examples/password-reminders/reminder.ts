import * as pulumi from "@pulumi/pulumi";
import { postToChat, sendMail } from "./channels";
import { type Message, plainName } from "./messages";

interface ReminderArgs {
  userName: string;
  expiresAt: string;
  stage: number;
  firstStage: number;
  message: Message;
}

/** The last attempt to send. A reminder from before there were stages has only the name and the expiry. */
interface Attempt {
  userName: string;
  expiresAt: string;
  stage?: number;
  channel?: Message["channel"];
  /** Why it was not sent. */
  failure?: string | null;
}

class ReminderProvider implements pulumi.dynamic.ResourceProvider<ReminderArgs, Attempt> {
  private config?: pulumi.dynamic.Config;
  /** Each channel's latest send. The next waits for it, since servers limit how much may come at once. */
  private latest: Partial<Record<Message["channel"], Promise<unknown>>> = {};

  async configure({ config }: pulumi.dynamic.ConfigureRequest): Promise<void> {
    this.config = config;
  }

  async create(args: ReminderArgs): Promise<pulumi.dynamic.CreateResult<Attempt>> {
    return { id: "reminder", outs: await this.attempt(args) };
  }

  /** Only a new expiry, a later stage or a failure sends again. A new wording or address does not. */
  async diff(_id: string, last: Attempt, args: ReminderArgs): Promise<pulumi.dynamic.DiffResult> {
    const isLaterStage = args.stage < (last.stage ?? args.firstStage);
    return { changes: args.expiresAt !== last.expiresAt || isLaterStage || Boolean(last.failure) };
  }

  async update(_id: string, _last: Attempt, args: ReminderArgs): Promise<pulumi.dynamic.UpdateResult<Attempt>> {
    return { outs: await this.attempt(args) };
  }

  /** A failure is saved, not thrown: Pulumi would stop at it, and one full mailbox would silence everyone else's. */
  private async attempt({ userName, expiresAt, stage, message }: ReminderArgs): Promise<Attempt> {
    const { channel } = message;
    const failure = Promise.resolve(this.latest[channel])
      .then(() => this.send(message))
      .then(
        () => null,
        (error: Error) => `${plainName(userName)}: ${error.message}`,
      );
    this.latest[channel] = failure;
    return { userName, expiresAt, stage, channel, failure: await failure };
  }

  private send(message: Message): Promise<void> {
    return message.channel === "mail"
      ? sendMail(message, this.config?.get("smtpUrl"))
      : postToChat(message, this.config?.get("webhookUrl"));
  }
}

const provider = new ReminderProvider();

/** Sends its message once at each stage. A send that fails is tried again by the next update. */
export class Reminder extends pulumi.dynamic.Resource {
  declare readonly failure: pulumi.Output<Attempt["failure"]>;

  constructor(name: string, args: ReminderArgs, opts?: pulumi.CustomResourceOptions) {
    super(provider, name, { ...args, failure: undefined }, opts, "example", "Reminder");
  }
}

/** Fails the update, once every reminder has had its turn. */
export function failIfUnsent(reminders: Reminder[]): void {
  pulumi.all(reminders.map(({ failure }) => failure)).apply((results) => {
    const failures = results.filter(Boolean);
    if (failures.length === 0) return;
    const message = ["These reminders were not sent. The next update tries them again.", ...failures].join("\n  ");
    // Of an error that comes this late, Pulumi prints the stack.
    throw Object.assign(new pulumi.RunError(message), { stack: message });
  });
}
