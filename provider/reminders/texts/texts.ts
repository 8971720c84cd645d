import type { Setback } from "../state";
import type { UnreachedReason } from "../types";

/** Each part is text as it is to be shown. */
export interface Time {
  year: string;
  month: string;
  day: string;
  hour: string;
  minute: string;
  zone: string;
}

export interface MailFacts {
  name: string;
  account?: string;
  expiry: string;
  /** Whole days. Undefined once the password has expired. */
  daysLeft?: number;
  isKeystone: boolean;
  passwordUrl?: string;
  contact: string;
}

export type RefusalKind = Exclude<Setback["kind"], "stopped">;

/** Everything that users and the digest's readers are told, in one language. */
export interface Texts {
  time(time: Time): string;
  subject(facts: MailFacts): string;
  /** No full stop follows a URL, since some mail programs would take it into the link. */
  paragraphs(facts: MailFacts): string[];
  digestTitle(account: string): string;
  stageHeading(stage: number): string;
  refusalHeading: Record<RefusalKind, string>;
  inDomain(name: string, domain: string): string;
  remark: Record<Exclude<UnreachedReason, "mailOff">, string>;
}
