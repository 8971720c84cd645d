import type { ConnectionKey } from "../schema/connection";
import { readAuthType } from "./auth-type";
import { withDefaultDomain } from "./default-domain";
import { listAt, textAt } from "./mapping";
import { readSource, type Source } from "./source";

const OTHER_NAMES: Partial<Record<ConnectionKey, string[]>> = {
  region: ["region_name", "regions.0", "regions.0.name"],
  userName: ["username"],
  projectName: ["tenant_name"],
  projectId: ["tenant_id"],
  accessKey: ["ak"],
  secretKey: ["sk"],
  agencyName: ["target_agency_name"],
  agencyDomainName: ["target_domain_id", "target_domain_name"],
  cacertFile: ["cacert"],
  timeoutSeconds: ["api_timeout"],
};

function spellings(key: ConnectionKey): string[] {
  // Beside auth, `cloud` is an old word for a profile and `token` is a security token.
  if (key === "cloud") return [];
  if (key === "token") return ["auth.token"];
  const names = [key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), ...(OTHER_NAMES[key] ?? [])];
  return [...names.map((name) => `auth.${name}`), ...names, ...(key === "securityToken" ? ["token"] : [])];
}

/** Reads one entry of clouds.yaml. `region` overrides the entry's own. */
export function entrySource(name: string, entry: unknown, region: string | undefined): Source {
  const source = readSource(
    name,
    spellings,
    (path) => textAt(entry, path),
    (path) => `${path} in ${name}`,
  );
  const { settings } = source;
  settings.authUrl &&= settings.authUrl.replace(
    "{region_name}",
    encodeURIComponent(region ?? settings.region ?? "eu-de"),
  );
  if (/^(false|no|off)$/i.test(textAt(entry, "verify") ?? "")) settings.insecure = true;
  const authType = readAuthType(
    (key) => key,
    (key) => [...listAt(entry, key), ...(key === "auth_methods" ? listAt(entry, `auth.${key}`) : [])].join(),
  );
  return {
    ...withDefaultDomain(
      source,
      (key) => key,
      (key) => textAt(entry, `auth.${key}`) ?? textAt(entry, key),
    ),
    authType,
  };
}
