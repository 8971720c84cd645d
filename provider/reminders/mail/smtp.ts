import { quotingFor } from "../quoting";
import type { ReminderMail } from "../types";
import { createTransport, type Transport } from "./nodemailer";
import { type SmtpError, type Verdict, verdictOn } from "./replies";

export type Mail = ReminderMail & { to: string };

export interface Fault extends Verdict {
  /** What the server said, or what went wrong on the way to it. */
  reply: string;
}

const TIMEOUTS_MS = {
  connectionTimeout: 20_000,
  greetingTimeout: 20_000,
  // RFC 5321: a server may take this long to confirm a mail that it has taken. Giving up sooner would send it twice.
  socketTimeout: 600_000,
};

/** One connection for many mails. Only the outbox decides what is sent again. */
const POOL = { pool: true, maxConnections: 1, maxRequeues: 0 };

/** A mail server, which gets one mail at a time. */
export class MailServer {
  private transport?: Transport;
  private hasWorked = false;

  constructor(
    private readonly smtpUrl: string,
    private readonly from: string,
  ) {}

  /** Undefined if the server has taken the mail. */
  async send(mail: Mail): Promise<Fault | undefined> {
    const isReused = this.transport !== undefined;
    try {
      this.transport ??= createTransport(withOptions(this.smtpUrl));
      // The header keeps out-of-office replies away.
      await this.transport.sendMail({ ...mail, from: this.from, headers: { "Auto-Submitted": "auto-generated" } });
      this.hasWorked = true;
      return undefined;
    } catch (thrown) {
      // Servers limit the mails of a session, and slow down a session that has had refusals.
      this.close();
      const error = thrown as SmtpError;
      const reply = quotingFor(this.smtpUrl)(error.response ?? error.message);
      // Some end a session without a word.
      const wasDropped = isReused && !error.response && ["ECONNECTION", "ESOCKET"].includes(error.code ?? "");
      return wasDropped ? { hits: "everyone", kind: "passing", reply } : { ...verdictOn(error, this.hasWorked), reply };
    }
  }

  close(): void {
    this.transport?.close();
    this.transport = undefined;
  }
}

/** The options go into the URL, because nodemailer before version 10 drops those that stand beside one. */
function withOptions(smtpUrl: string): string {
  const url = new URL(smtpUrl);
  const options = url.searchParams;
  if (url.password && options.get("requireTLS") !== "false") {
    options.set("requireTLS", "true");
    // In older versions, either of these wins over requireTLS.
    options.delete("ignoreTLS");
    options.delete("opportunisticTLS");
  }
  for (const [name, value] of Object.entries({ ...TIMEOUTS_MS, ...POOL })) {
    if (!options.has(name)) options.set(name, String(value));
  }
  return url.href;
}
