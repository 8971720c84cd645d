// What the record's resource keeps in the stack's state. Every later release must read what this one writes.
import type { ChatSettings, DueUser, MailSettings } from "./types";

export const FORMAT_VERSION = 1;

export type Language = "en" | "de";

export interface Person extends DueUser {
  /** Null for a user without a usable address, and absent if the stack sends no mail. */
  to?: string | null;
  /** The name of the user's domain, where the account's name does not say it. */
  domain?: string;
}

/** It is stored as one secret. */
export interface Settings {
  /** What the digest calls the account. */
  account: string;
  language: Language;
  timeZone: string;
  mail?: Pick<MailSettings, "smtpUrl" | "from" | "digestTo" | "testTo">;
  chat?: ChatSettings;
}

/** What the program asks for. */
export interface Inputs {
  formatVersion: number;
  /** Everyone who is at a stage. They are keyed by name and id, so that a newcomer is one entry of the diff. */
  due: Record<string, Person>;
  /** What a released example had sent. It counts for those whom the record does not know. */
  inherited: Entry[];
  /** Pulumi leaves keys with two leading underscores out of the diff that it shows. */
  __settings: Settings;
  /** The mails, packed. Only the update that was given them reads them, so their form may change. */
  __letters: string;
}

/** What a digest has said of one user. */
export interface Told {
  stage?: number;
  /** The address that it has reported as refused. */
  refused?: string;
}

export const DIGEST_CHANNELS = ["chat", "digestMail"] as const;
export type DigestChannel = (typeof DIGEST_CHANNELS)[number];

/** The last mail to a user, if the server did not take it. */
export interface Setback {
  stage: number;
  to: string;
  /** `stopped` is a fault that ended the run's sending. */
  kind: "mailboxGone" | "refused" | "stopped";
  reply: string;
}

/** What was sent about one password. */
export interface Entry extends Partial<Record<DigestChannel, Told>> {
  id: string;
  expiresAt: string;
  /** The latest stage whose mail the server took. */
  mailed?: number;
  setback?: Setback;
}

export interface Outputs extends Pick<Inputs, "formatVersion" | "due"> {
  sent: Entry[];
  /** When the last update of the record ended, and what it failed to do. */
  lastRun: { at: string; failures: string[] };
}
