import { printable, shorten, unicodeEscape } from "../text";
import { encode } from "./request";

const HIDDEN = "[hidden]";
const MAX_QUOTED_LENGTH = 300;

/** Keeps credentials out of text that came from a server, which may echo them. */
export class Redactor {
  private readonly spellings = new Set<string>();

  add(secret: string | undefined): void {
    // No server accepts a shorter one, and hiding it would shred every message.
    if (!secret || secret.length < 4) return;
    const json = JSON.stringify(secret).slice(1, -1);
    const escaped = [secret, printable(secret), json, json.replace(/[^ -~]/g, unicodeEscape)];
    const inUrl = escaped.map(encode).flatMap((text) => [text, encodeURIComponent(decodeURIComponent(text))]);
    for (const spelling of [...escaped, ...inUrl, Buffer.from(secret).toString("base64")]) {
      if (spelling.trim()) this.spellings.add(spelling);
    }
  }

  hide(text: string): string {
    const longestFirst = [...this.spellings].sort((a, b) => b.length - a.length);
    return longestFirst.reduce((rest, spelling) => rest.replaceAll(spelling, HIDDEN), text);
  }

  /** One short, printable line. */
  quote(text: string): string {
    // Terminal codes may split a secret, and a long run of token characters may be part of one.
    const hidden = this.hide(printable(this.hide(text))).replace(/[\w+=-]{48,}/g, HIDDEN);
    return shorten(hidden.replace(/\s+/g, " ").trim(), MAX_QUOTED_LENGTH);
  }
}
