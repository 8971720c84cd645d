import type { Connection, ConnectionKey } from "../schema/connection";

export interface Method {
  name: "token" | "accessKey" | "applicationCredential" | "oidc" | "password";
  /** Keys that show that a source means this method. */
  marks: ConnectionKey[];
  /** The keys that prove who is calling. */
  proof: ConnectionKey[];
  /** One key of each group is required. */
  needs(settings: Connection): ConnectionKey[][];
}

export const DOMAIN_KEYS: ConnectionKey[] = [
  "domainName",
  "domainId",
  "userDomainName",
  "userDomainId",
  "projectDomainName",
  "projectDomainId",
];

const user = (settings: Connection): ConnectionKey[][] =>
  settings.userId ? [] : [["userName", "userId"], DOMAIN_KEYS];

/** In the Terraform provider's order of preference, for a source that holds several. */
const METHODS: Method[] = [
  { name: "token", marks: ["token"], proof: ["token"], needs: () => [["token"]] },
  {
    name: "accessKey",
    marks: ["accessKey", "secretKey"],
    proof: ["secretKey"],
    needs: () => [["accessKey"], ["secretKey"]],
  },
  {
    name: "applicationCredential",
    marks: ["applicationCredentialId", "applicationCredentialName", "applicationCredentialSecret"],
    proof: ["applicationCredentialSecret"],
    needs: (settings) => [
      ["applicationCredentialSecret"],
      ["applicationCredentialId", "applicationCredentialName"],
      ...(settings.applicationCredentialName && !settings.applicationCredentialId ? user(settings) : []),
    ],
  },
  {
    name: "oidc",
    marks: ["identityProvider", "idToken", "idTokenFile"],
    proof: ["idToken", "idTokenFile"],
    needs: () => [["identityProvider"], ["idToken", "idTokenFile"], DOMAIN_KEYS],
  },
  {
    name: "password",
    marks: ["password", "userName", "userId"],
    proof: ["password"],
    needs: (settings) => [["password"], ...user(settings)],
  },
];

export const PASSWORD = METHODS.find(({ name }) => name === "password")!;
export const PROOFS = METHODS.flatMap(({ proof }) => proof);

/** Whether a key is part of another method's credential. The user is no such part: several methods name one. */
export function isForeign(key: ConnectionKey, method: Method | undefined): boolean {
  if (!method || method.marks.includes(key) || key === "userName" || key === "userId") return false;
  return METHODS.some(({ marks }) => marks.includes(key));
}

export function hasAny(settings: Connection, keys: readonly ConnectionKey[]): boolean {
  return keys.some((key) => settings[key] !== undefined);
}

export function missingFor(method: Method, settings: Connection): ConnectionKey[][] {
  return method.needs(settings).filter((group) => !hasAny(settings, group));
}

/** The method that a source means: the one it names, else one that is whole, else one with its proof, else any begun. */
export function methodOf(settings: Connection, named: string | undefined): Method | undefined {
  const begun = METHODS.filter(({ marks }) => hasAny(settings, marks));
  return (
    begun.find((method) => method.name === named && hasAny(settings, method.proof)) ??
    begun.find((method) => missingFor(method, settings).length === 0) ??
    begun.find(({ proof }) => hasAny(settings, proof)) ??
    begun[0]
  );
}
