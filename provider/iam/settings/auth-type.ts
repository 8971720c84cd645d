import { quote } from "../text";
import type { Method } from "./methods";

/** What a source says about how to sign in, in the words of OpenStack's `auth_type`. */
export interface AuthType {
  /** Such as `OS_AUTH_TYPE "v3oidcpassword"`. */
  label: string;
  /** A method, or `agency` for one on top of any. Absent for a flow that this package does not have. */
  means?: Method["name"] | "agency";
  /** Keys that stand for `auth_url` under this type. */
  urlKeys?: string[];
  /** What `v3multifactor` wants sent together. */
  factors?: AuthType["means"][];
}

/** By name without its version and underscores. */
const MEANINGS = new Map<string, AuthType["means"]>([
  ["password", "password"],
  ["token", "token"],
  ["applicationcredential", "applicationCredential"],
  ["aksk", "accessKey"],
  ["accesskey", "accessKey"],
  ["oidc", "oidc"],
  ["agency", "agency"],
]);

const plain = (type: string): string =>
  type
    .toLowerCase()
    .replace(/[_\s]/g, "")
    .replace(/^v[23]/, "");

/** `spell` turns a key of clouds.yaml into the source's own word for it, which `lookUp` takes. */
export function readAuthType(
  spell: (key: string) => string,
  lookUp: (spelling: string) => string | undefined,
): AuthType | undefined {
  const read = (key: string): string => lookUp(spell(key))?.trim() ?? "";
  if (/^(true|1)$/i.test(read("swauth"))) return { label: spell("swauth") };
  const key = ["auth_type", "auth_plugin"].find(read);
  if (!key) return undefined;

  const label = `${spell(key)} ${quote(read(key))}`;
  const type = plain(read(key));
  if (type === "admintoken" || type === "tokenendpoint")
    return { label, means: "token", urlKeys: ["endpoint", "url"].map(spell) };
  if (type !== "multifactor") return { label, means: MEANINGS.get(type) };
  const listed = read("auth_methods");
  const names = listed.split(",").map(plain).sort();
  const factors = names.map((name) => MEANINGS.get(name));
  const means = names.length === 1 || names.join() === "password,totp" ? factors[0] : undefined;
  return { label: `${label} with the methods ${quote(listed)}`, means, factors };
}
