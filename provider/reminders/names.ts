// Names and addresses are other people's text, so neither is used as it comes.
import { shorten } from "../iam/text";

/** Without the characters that end a header, call a whole channel or drive a terminal. */
export function plainName(name: string): string {
  return shorten(name.replace(/(?<![\p{L}\p{N}])@|[^\p{L}\p{M}\p{N} ._@'+-]/gu, "?"), 255);
}

/** One plain mailbox, or null. A list, a route (`%`, `!`) or a display name could send the mail to someone else. */
export function usableAddress(text: string | null | undefined): string | null {
  const mailbox = /^[\p{L}\p{M}\p{N}.#$&'*+/=?^_`{|}~-]{1,64}@[\p{L}\p{M}\p{N}.-]{1,255}$/u;
  return mailbox.exec(text?.trim() ?? "")?.[0] ?? null;
}
