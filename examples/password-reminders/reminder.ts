import * as pulumi from "@pulumi/pulumi";

interface ReminderArgs {
  userName: string;
  expiresAt: string;
}

class ReminderProvider implements pulumi.dynamic.ResourceProvider {
  private webhookUrl?: string;

  async configure({ config }: pulumi.dynamic.ConfigureRequest): Promise<void> {
    this.webhookUrl = config.get("webhookUrl");
  }

  async create({ userName, expiresAt }: ReminderArgs): Promise<pulumi.dynamic.CreateResult> {
    // Chat tools give characters such as @, < and * a meaning, so a name cannot be trusted with them.
    const text = `The password of ${userName.replace(/[^\p{L}\p{N} ._-]/gu, "?")} expires at ${expiresAt}. Please change it.`;
    if (this.webhookUrl) await post(this.webhookUrl, text);
    else console.log(text);
    return { id: expiresAt, outs: { userName, expiresAt } };
  }

  // A new expiry that is still inside the window deserves a new reminder.
  async diff(_id: string, olds: ReminderArgs, news: ReminderArgs): Promise<pulumi.dynamic.DiffResult> {
    const changes = olds.expiresAt !== news.expiresAt;
    return { changes, replaces: changes ? ["expiresAt"] : [] };
  }
}

async function post(url: string, text: string): Promise<void> {
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ text }),
    signal: AbortSignal.timeout(30_000),
    // fetch's own error may quote the URL, which is a secret.
  }).catch(() => undefined);
  if (!response?.ok)
    throw new Error(`The webhook answered ${response?.status ?? "nothing"}. Check the config key webhookUrl.`);
}

const provider = new ReminderProvider();

/** Posts once, when it is created. A post that fails is tried again by the next update. */
export class Reminder extends pulumi.dynamic.Resource {
  constructor(name: string, args: ReminderArgs, opts?: pulumi.CustomResourceOptions) {
    super(provider, name, args, opts, "example", "Reminder");
  }
}
