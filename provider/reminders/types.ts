// The plain types of `pulumi-otc-iam/reminders`.

/** How users are mailed. */
export interface MailSettings {
  /** The mail server, as `smtp://user:password@mail.example.com:587` or `smtps://…`. It is stored as a secret. */
  smtpUrl: string;
  /** The sender, as `iam@example.com` or `IAM <iam@example.com>`. */
  from: string;
  /** Whom the mail tells users to ask. The default is `from`. */
  contact?: string;
  /** Where users change a password. On Open Telekom Cloud the default is its console. */
  passwordUrl?: string;
  /** What the texts call the account. The default is the name of the user's account (domain), or else its id. */
  accountName?: string;
  /** An address that gets the digest by mail. */
  digestTo?: string;
  /** While this is set, every update sends one sample of each text to this address, and nobody else is told. */
  testTo?: string;
}

/** Where the digest is posted. */
export interface ChatSettings {
  /** The chat's incoming webhook. It is stored as a secret. */
  webhookUrl: string;
  /** `"text"`, the default, posts `{ "text": … }`. `"teams"` posts the Adaptive Card that a Teams workflow needs. */
  format?: "text" | "teams";
}

/** A mail to one user. */
export interface ReminderMail {
  /** One plain address, or null if this user gets no mail. */
  to: string | null;
  /** The subject. */
  subject: string;
  /** The body as plain text. */
  text: string;
  /** The body as HTML, which is sent beside the text. Escape the user's fields in it. */
  html?: string;
  /** Where replies go. */
  replyTo?: string;
}

/** A user who is at a stage. */
export interface DueUser {
  /** The user's id. */
  readonly id: string;
  /** The user's name. */
  readonly name: string;
  /** The account (domain) that the user belongs to, if the server says. */
  readonly domainId?: string;
  /** The days of notice that this reminder gives. Stage 0 is the expiry itself. */
  readonly stage: number;
  /** When the password expires, in UTC. */
  readonly expiresAt: string;
}

/** Why a user got no mail. A later release may add a reason. */
export type UnreachedReason = "noAddress" | "mailboxGone" | "refused" | "notSent" | "mailOff";

/** A user who got no mail for the current stage. */
export interface UnreachedUser extends DueUser {
  /** Why. After `refused` and `notSent` the next update tries again. */
  readonly reason: UnreachedReason;
}
