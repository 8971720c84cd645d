// The mails travel from the program to the provider as an input, and Pulumi keeps every input in the state. They are
// much alike, so packed they take a few bytes each, even with a company's own HTML.
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import type { Person } from "../state";
import type { ReminderMail } from "../types";

export interface Letter {
  /** For a test mail, a user who is made up. */
  person: Person;
  mail: Omit<ReminderMail, "to">;
}

export function pack(letters: Letter[]): string {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 5 };
  return brotliCompressSync(JSON.stringify(letters), { params }).toString("base64");
}

export function unpack(packed: string): Letter[] {
  return JSON.parse(brotliDecompressSync(Buffer.from(packed, "base64")).toString()) as Letter[];
}
