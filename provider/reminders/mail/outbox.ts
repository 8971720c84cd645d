// Sends mails in their order, at the pace that the server allows.
import type { Clock } from "../clock";
import type { Fault, Mail, MailServer } from "./smtp";

/** The waits after a 4xx, for as long as no mail gets through. They outlast a limit that counts by the minute. */
const PAUSES_MS = [1000, 4000, 15_000, 45_000, 60_000];

export interface Dispatch {
  /** How each mail ended. One that is absent was never tried. */
  outcomes: Map<Mail, Fault | "sent">;
  /** Why the sending ended early, if it did. */
  stop?: Fault | "time";
}

const domainOf = ({ to }: Mail): string => to.slice(to.lastIndexOf("@")).toLowerCase();

/**
 * Works in rounds. A 4xx ends the round, and after a wait the next one starts with the first mail that is still open.
 * A recipient who is put off a second time is passed over, so that one slow mailbox holds up nobody.
 */
export async function sendAll(mails: Mail[], server: MailServer, clock: Clock, budgetMs: number): Promise<Dispatch> {
  const deadline = clock.now() + budgetMs;
  const outcomes: Dispatch["outcomes"] = new Map();
  const closedDomains = new Map<string, Fault>();
  const isOpen = (mail: Mail): boolean => {
    const outcome = outcomes.get(mail);
    return outcome === undefined || (outcome !== "sent" && outcome.kind === "passing");
  };

  let waits = 0;
  for (;;) {
    for (const mail of mails.filter(isOpen)) {
      if (clock.now() >= deadline) return { outcomes, stop: "time" };
      const wasPutOff = outcomes.has(mail);
      const fault = closedDomains.get(domainOf(mail)) ?? (await server.send(mail));
      outcomes.set(mail, fault ?? "sent");
      if (!fault) {
        waits = 0;
        continue;
      }
      const mayWait = fault.kind === "passing" && waits < PAUSES_MS.length;
      if (fault.hits === "everyone" && !mayWait) return { outcomes, stop: fault };
      if (fault.hits === "domain") closedDomains.set(domainOf(mail), fault);
      if (mayWait && (fault.hits === "everyone" || !wasPutOff)) break;
    }
    const pause = PAUSES_MS[waits++];
    if (pause === undefined || !mails.some(isOpen)) return { outcomes };
    await clock.sleep(Math.min(pause, Math.max(0, deadline - clock.now())));
  }
}
