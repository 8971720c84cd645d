import type { Context } from "../context";
import { IamError } from "../errors";
import { CONNECTION_KEYS, type Connection } from "../schema/connection";
import { placesOf, warningsOf } from "./explain";
import { keyInCertFile, readIdToken, readPem } from "./files";
import { gather } from "./gather";
import { DOMAIN_KEYS, hasAny, isForeign, type Method, missingFor, PASSWORD } from "./methods";
import { assertComplete, type CompleteAccount } from "./missing";
import { type Route, routeOf } from "./route";
import type { Places } from "./source";
import { assertSupported, partlyMetAuthType } from "./unsupported";

/** One account's complete settings, with files read into their keys. */
export interface Settings extends Connection, Route {
  /** Other methods' credentials are left out, except a password to use if the access key is refused. */
  method: Method["name"];
  /** Such as "the password in connection". A refusal names it, since the cause is often a forgotten variable. */
  origin: string;
  /** Where each setting came from, such as `OS_PASSWORD` or `otc-iam:region`. It holds no value and no user's name. */
  sources: Places;
  /** An auth type that asks for more methods than the one that is sent. */
  partlyMetAuthType?: string;
}

export function resolveSettings(connection: Connection, context: Context): Settings {
  const account = gather(connection, context);
  assertSupported(account);
  assertComplete(account, context);
  const { method } = account;
  const methods = hasSparePassword(account) ? [method, PASSWORD] : [method];
  const used = CONNECTION_KEYS.filter((key) => key in account.settings && methods.some((one) => !isForeign(key, one)));
  const settings: Connection = Object.fromEntries(used.map((key) => [key, account.settings[key]]));
  for (const warning of warningsOf(account)) context.log.warn(warning);

  const proofs = methods.map(({ proof }) => proof.find((key) => used.includes(key))!);
  const origin = `the ${proofs.join(" or the ")} in ${account.sourceOf(proofs[0]!)!.name}`;
  const sources = placesOf(account, settings);
  const resolved: Settings = { ...settings, ...routeOf(account), method: method.name, origin, sources };
  resolved.partlyMetAuthType = partlyMetAuthType(account);
  for (const key of ["cacertFile", "cert", "key"] as const) resolved[key] = readPem(key, settings[key]);
  if (settings.cert) resolved.key ??= keyInCertFile(settings.cert, resolved.cert!);
  if (method.name === "oidc") resolved.idToken ??= readIdToken(settings.idTokenFile!);
  for (const key of ["token", "accessKey", "securityToken", "identityProvider", "domainId"] as const) {
    if (/[^\x20-\x7e]/.test(resolved[key] ?? "")) {
      throw new IamError("INVALID_SETTINGS", `${key} holds a line break or a character outside ASCII. Copy it again.`);
    }
  }
  return resolved;
}

/** Whether a password came with the access key. A domain must be set, which holds both to one account. */
function hasSparePassword({ method, settings, consulted }: CompleteAccount): boolean {
  const isRuledOut = consulted.some(
    ({ authType }) => authType && authType.means !== "agency" && authType.means !== "password",
  );
  return (
    method.name === "accessKey" &&
    !isRuledOut &&
    hasAny(settings, DOMAIN_KEYS) &&
    missingFor(PASSWORD, settings).length === 0
  );
}
