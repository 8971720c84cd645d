// What the record of sent reminders says: who still needs a mail, and who got none.
import { byUrgency } from "./stages";
import type { Entry, Inputs, Person, Setback } from "./state";
import type { UnreachedReason } from "./types";

/** A user who is due, and what was sent about this password so far. */
export interface Case {
  person: Person;
  entry: Entry;
}

export type Addressed = Case & { person: { to: string } };

/** A stage counts as told once it or a later one was. So new `days` repeat nothing. */
export const covers = (told: number | undefined, stage: number): boolean => told !== undefined && told <= stage;

/** The record, with what it inherits about others. */
export function withInherited(sent: Entry[], inherited: Entry[]): Entry[] {
  const known = new Set(sent.map(({ id }) => id));
  return [...sent, ...inherited.filter(({ id }) => !known.has(id))];
}

/** A new expiry starts afresh. Each entry is a copy, which a run may fill in. */
export function casesOf(due: Inputs["due"], sent: Entry[]): Case[] {
  const byId = new Map(sent.map((entry) => [entry.id, entry]));
  return Object.values(due).map((person) => {
    const { id, expiresAt } = person;
    const entry = byId.get(id);
    return { person, entry: entry?.expiresAt === expiresAt ? structuredClone(entry) : { id, expiresAt } };
  });
}

/** A new address or a later stage leaves a setback behind. */
export function currentSetback({ person, entry: { setback } }: Case): Setback | undefined {
  return setback && setback.to === person.to && covers(setback.stage, person.stage) ? setback : undefined;
}

/** Undefined for a user who got the mail of this stage. */
export function unreachedReason(one: Case): UnreachedReason | undefined {
  const { to, stage } = one.person;
  if (covers(one.entry.mailed, stage)) return undefined;
  if (!to) return to === null ? "noAddress" : "mailOff";
  const kind = currentSetback(one)?.kind;
  return kind === undefined || kind === "stopped" ? "notSent" : kind;
}

/** In the order of sending. A mail at which the last run stopped goes last, in case that mail was the cause. */
export function toBeMailed(cases: Case[]): Addressed[] {
  const hasStopped = (one: Case): number => Number(currentSetback(one)?.kind === "stopped");
  return cases
    .filter((one): one is Addressed => ["notSent", "refused"].includes(unreachedReason(one) ?? ""))
    .sort((a, b) => hasStopped(a) - hasStopped(b) || byUrgency(a.person, b.person));
}
