import type { Context } from "../context";
import { IamError } from "../errors";
import type { ConnectionKey } from "../schema/connection";
import { cloudsFileLocations } from "./clouds-yaml";
import { VARIABLES } from "./environment";
import { findingsOf } from "./explain";
import type { Account } from "./merge";
import { hasAny, type Method, missingFor } from "./methods";
import { NAMESPACES } from "./stack-config";

export type CompleteAccount = Account & { endpoint: string; method: Method };

const AGENCY: ConnectionKey[] = ["agencyName", "agencyDomainName"];

const spell = (key: ConnectionKey): string => `${key} (${VARIABLES[key][0]})`;
const ENDPOINT = `${spell("authUrl")}, or a ${spell("region")} of eu-de, eu-nl or eu-ch2`;
const CREDENTIALS =
  `credentials, such as ${spell("accessKey")} with ${spell("secretKey")}, ` +
  `${spell("userName")} with ${spell("password")}, ${spell("token")} or ${spell("cloud")}`;

/** Throws an error that says what is missing, what was found and where it was looked for. */
export function assertComplete(account: Account, { config }: Context): asserts account is CompleteAccount {
  const { endpoint, method, settings } = account;
  const groups = method ? missingFor(method, settings) : [];
  if (hasAny(settings, AGENCY)) groups.push(...AGENCY.filter((key) => !settings[key]).map((key) => [key]));
  if (settings.key && !settings.cert) groups.push(["cert"]);
  const wantsAgency = account.consulted.find(({ authType }) => authType?.means === "agency")?.authType;
  const missing = [
    !endpoint && ENDPOINT,
    !method && CREDENTIALS,
    ...groups.map((group) => group.slice(0, 2).map(spell).join(" or ")),
    wantsAgency && !hasAny(settings, AGENCY) && `${AGENCY.map(spell).join(" with ")}, for ${wantsAgency.label}`,
  ].filter(Boolean);
  if (missing.length === 0) return;
  const lines = [
    `Cannot sign in to IAM. Missing: ${missing.join("; ")}.`,
    `Found: ${findingsOf(account).join("; ") || "nothing"}.`,
    `Looked in: connection, ${config ? `the stack config (${NAMESPACES.join(":, ")}:), ` : ""}the OS_* variables and ${cloudsFileLocations()}.`,
  ];
  throw new IamError("MISSING_SETTINGS", lines.join("\n"));
}
