import { unescape } from "node:querystring";
import { Redactor } from "../iam/http/redactor";

/** Gives a function that makes one safe line of what the other side of a secret URL says, which may echo that URL. */
export function quotingFor(secretUrl: string): (text: string) => string {
  const { href, username, password, pathname, search } = new URL(secretUrl);
  const [user, pass] = [username, password].map((part) => unescape(part));
  const redactor = new Redactor();
  for (const part of [secretUrl, href, pathname, search, password, pass]) redactor.add(part);
  // As AUTH PLAIN sends them.
  if (pass) redactor.add(`\0${user}\0${pass}`);
  // Pulumi reads `<{%` in a message as the start of a colour.
  return (text) => redactor.quote(text).replace(/<(?=\{%)/g, " ");
}
