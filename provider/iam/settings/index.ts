import type { Context } from "../context";
import { IamError } from "../errors";
import type { Connection } from "../schema/connection";
import { placesOf, surprisesOf } from "./explain";
import { readIdToken, readPem } from "./files";
import { gather } from "./gather";
import { type Method, withoutForeign } from "./methods";
import { assertComplete } from "./missing";
import { type Route, routeOf } from "./route";
import type { Places } from "./source";
import { assertSupported } from "./unsupported";

/** One account's complete settings, with files read into their keys. */
export interface Settings extends Connection, Route {
  method: Method["name"];
  /** Such as "the password in connection". A refusal names it, since the cause is often a forgotten variable. */
  origin: string;
  /** Where each setting came from, such as `OS_PASSWORD` or `otc-iam:region`. It holds no values. */
  sources: Places;
}

export function resolveSettings(connection: Connection, context: Context): Settings {
  const account = gather(connection, context);
  assertSupported(account);
  assertComplete(account);
  const { method } = account;
  const settings = withoutForeign(account.settings, method);
  for (const surprise of surprisesOf(account)) context.log.warn(surprise);

  const proof = method.proof.find((key) => settings[key] !== undefined)!;
  const origin = `the ${proof} in ${account.sourceOf(proof)!.name}`;
  const sources = placesOf(account, settings);
  const resolved: Settings = { ...settings, ...routeOf(account), method: method.name, origin, sources };
  for (const key of ["cacertFile", "cert", "key"] as const) resolved[key] = readPem(key, settings[key]);
  if (method.name === "oidc") resolved.idToken ??= readIdToken(settings.idTokenFile!);
  for (const key of ["token", "accessKey", "securityToken", "identityProvider", "domainId"] as const) {
    if (/[^\x20-\x7e]/.test(resolved[key] ?? "")) {
      throw new IamError("INVALID_SETTINGS", `${key} holds a line break or a character outside ASCII. Copy it again.`);
    }
  }
  return resolved;
}
