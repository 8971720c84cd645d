import { IamError } from "../errors";
import type { ConnectionKey } from "../schema/connection";
import { readAuthType } from "./auth-type";
import { withDefaultDomain } from "./default-domain";
import { isFile } from "./files";
import { listAt, overlay, textAt, valueAt } from "./mapping";
import { readSource, type Source } from "./source";

const OTHER_NAMES: Partial<Record<ConnectionKey, string[]>> = {
  region: ["region_name"],
  token: ["auth_token"],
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

function namesOf(key: ConnectionKey): string[] {
  if (key === "identityEndpoint") return ["identity_endpoint_override", "identity_endpoint"];
  return [key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), ...(OTHER_NAMES[key] ?? [])];
}

/** Reads one entry of clouds.yaml. `chosenRegion` overrides the entry's own. */
export function entrySource(
  name: string,
  written: unknown,
  chosenRegion: string | undefined,
  anonymousName = name,
): Source {
  const { entry, region } = inRegion(written, chosenRegion);
  refuseContradictions(name, entry);
  const asIs = (key: string): string => key;
  const anywhere = (key: string): string => listAt(entry, key).join() || listAt(entry, `auth.${key}`).join();
  const authType = readAuthType(asIs, anywhere);

  const spellings = (key: ConnectionKey): string[] => {
    // Beside auth, `cloud` is an old word for a profile, and `token` a security token unless auth_type says otherwise.
    if (key === "cloud") return [];
    const words = [...((key === "authUrl" && authType?.urlKeys) || []), ...namesOf(key)];
    const paths = [...words.map((word) => `auth.${word}`), ...words];
    const ownerOfToken = authType?.means === "token" ? "token" : "securityToken";
    // `verify` is a flag, or the certificates to trust.
    if (key === "cacertFile" && isFile(textAt(entry, "verify") ?? "")) return [...paths, "verify"];
    return [...paths.filter((path) => path !== "token"), ...(key === ownerOfToken ? ["token"] : [])];
  };
  const source = readSource(
    name,
    spellings,
    (path) => textAt(entry, path),
    (path) => `${path} in ${anonymousName}`,
  );
  const { settings } = source;
  for (const key of ["authUrl", "identityEndpoint"] as const) {
    settings[key] &&= settings[key].replaceAll("{region_name}", encodeURIComponent(region ?? "eu-de"));
  }
  if (/^(false|no|off)$/i.test(textAt(entry, "verify") ?? "")) settings.insecure = true;
  return { ...withDefaultDomain({ ...source, anonymousName }, asIs, anywhere), authType };
}

/** The entry with the values of one region laid over it: the chosen region, or else the first that it names. */
function inRegion(written: unknown, chosen: string | undefined): { entry: unknown; region?: string } {
  const nameOf = (item: unknown): string | undefined => (typeof item === "string" ? item.trim() : textAt(item, "name"));
  const regions = ["auth.region", "auth.region_name", "region", "region_name", "regions"]
    .flatMap((path) => listAt(written, path))
    .filter(nameOf);
  const region = chosen ?? nameOf(regions[0]);
  const values = regions.filter((item) => nameOf(item) === region).map((item) => valueAt(item, "values"));
  return { entry: [...values, { region_name: region }].reduce(overlay, written), region };
}

/** For a domain or project that is given twice, openstacksdk takes the one beside `auth` and Terraform the one under it. */
function refuseContradictions(name: string, entry: unknown): void {
  const keys = ["domain", "userDomain", "projectDomain", "project"] as const;
  for (const key of keys.flatMap((stem) => [`${stem}Id`, `${stem}Name`] as const)) {
    const [under, beside] = ["auth.", ""].map((prefix) =>
      namesOf(key)
        .map((word) => prefix + word)
        .find((path) => textAt(entry, path)),
    );
    if (under && beside && textAt(entry, under) !== textAt(entry, beside)) {
      throw new IamError(
        "INVALID_SETTINGS",
        `${under} and ${beside} differ in ${name}, and tools disagree on which wins. Remove one.`,
      );
    }
  }
}
