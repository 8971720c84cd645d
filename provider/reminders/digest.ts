// The digest: what is news to its readers, and how that is laid out.
import { compareText } from "../iam/text";
import { plainName } from "./names";
import { type Case, covers, unreachedReason } from "./record";
import type { DigestChannel, Told } from "./state";
import type { Wording } from "./texts";
import type { RefusalKind } from "./texts/texts";

/** One line of the digest. It tells of a refused address, or else of a stage. */
export interface Note extends Case {
  refusal?: RefusalKind;
}

export interface Digest {
  title: string;
  sections: { heading: string; lines: string[] }[];
}

/** Sets other people's text off from ours. */
type Mark = (text: string) => string;

const REFUSALS: RefusalKind[] = ["mailboxGone", "refused"];

/** Refused addresses come first, then the stages from the expiry upwards. Under a heading the earliest expiry leads. */
export function newsFor(channel: DigestChannel, cases: Case[]): Note[] {
  const notes = cases.flatMap((one): Note[] => {
    const told = one.entry[channel];
    const refusal = REFUSALS.find((kind) => kind === unreachedReason(one));
    return [
      ...(refusal && told?.refused !== one.person.to ? [{ ...one, refusal }] : []),
      ...(covers(told?.stage, one.person.stage) ? [] : [one]),
    ];
  });
  const rank = ({ refusal, person }: Note): number =>
    refusal ? REFUSALS.indexOf(refusal) - REFUSALS.length : person.stage;
  return notes.sort((a, b) => rank(a) - rank(b) || compareText(a.person.expiresAt, b.person.expiresAt));
}

export function markAsTold(channel: DigestChannel, notes: Note[]): void {
  for (const { person, entry, refusal } of notes) {
    const news: Told = refusal ? { refused: person.to! } : { stage: person.stage };
    entry[channel] = { ...entry[channel], ...news };
  }
}

export function digestOf(notes: Note[], account: string, wording: Wording, mark: Mark = (text) => text): Digest {
  const sections: Digest["sections"] = [];
  for (const note of notes) {
    const heading = note.refusal ? wording.refusalHeading[note.refusal] : wording.stageHeading(note.person.stage);
    if (sections.at(-1)?.heading !== heading) sections.push({ heading, lines: [] });
    sections.at(-1)!.lines.push(lineOf(note, wording, mark));
  }
  return { title: wording.digestTitle(mark(account)), sections };
}

function lineOf(note: Note, wording: Wording, mark: Mark): string {
  const { name, domain, to, expiresAt } = note.person;
  const user = mark(plainName(name));
  const who = domain === undefined ? user : wording.inDomain(user, mark(plainName(domain)));
  if (note.refusal) return `${who}: ${mark(to!)}`;
  const reason = unreachedReason(note);
  const remark = reason === undefined || reason === "mailOff" ? "" : `, ${wording.remark[reason]}`;
  return `${who}: ${wording.expiry(expiresAt)}${remark}`;
}

export function asText({ title, sections }: Digest): string {
  const blocks = sections.flatMap(({ heading, lines }) => [heading, lines.map((line) => `- ${line}`).join("\n")]);
  return [title, ...blocks].join("\n\n");
}
