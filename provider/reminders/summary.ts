// What the stack's owner reads in a preview or an update. It is in English, like the rest of Pulumi's output.
import { firstFew } from "../iam/text";
import { newsFor } from "./digest";
import { plainName } from "./names";
import { type Case, currentSetback, toBeMailed, unreachedReason } from "./record";
import type { Person, Settings } from "./state";
import type { UnreachedReason } from "./types";

const labelOf = ({ name, domain }: Person): string => plainName(name) + (domain ? ` in ${plainName(domain)}` : "");

function byStage(lead: string, cases: Case[]): string[] {
  const people = [...new Set(cases.map(({ person }) => person))];
  return [...new Set(people.map(({ stage }) => stage))].map((stage) => {
    const names = people.filter((person) => person.stage === stage).map(labelOf);
    return `${lead} (${stage === 0 ? "expired" : `${stage}-day reminder`}): ${names.join(", ")}`;
  });
}

/** Who is still to be told. It is empty exactly if there is nothing to send. */
export function pendingLines(cases: Case[], { mail }: Settings): string[] {
  const news = [...newsFor("chat", cases), ...(mail?.digestTo ? newsFor("digestMail", cases) : [])];
  return [...byStage("To mail", toBeMailed(cases)), ...byStage("For the digest", news)];
}

const WARNINGS: Record<Exclude<UnreachedReason, "mailOff">, string> = {
  noAddress: "These users got no mail, because they have no usable address",
  mailboxGone: "These users got no mail, because their mailboxes do not exist",
  refused: "The mail server refused the mail to these users, and the next update tries again",
  notSent: "These users got no mail yet, and the next update sends it",
};

export function unreachedWarnings(cases: Case[]): string[] {
  return Object.entries(WARNINGS).flatMap(([reason, lead]) => {
    const users = cases
      .filter((one) => unreachedReason(one) === reason)
      .map((one) => {
        const setback = reason === "notSent" ? undefined : currentSetback(one);
        return labelOf(one.person) + (setback ? ` <${setback.to}> (${setback.reply})` : "");
      });
    return users.length > 0 ? `${lead}: ${firstFew(users, 20)}.` : [];
  });
}
