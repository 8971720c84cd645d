import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { IamError } from "../errors";
import type { ConnectionKey } from "../schema/connection";
import { isRecord } from "../schema/validate";
import { quote } from "../text";
import { regionEndpoint } from "./endpoint";
import { readSource, type Source, withDefaultDomain } from "./source";

type Mapping = Record<string, unknown>;

const BUILT_IN_PROFILES: Mapping = {
  otc: { auth: { auth_url: "https://iam.{region_name}.otc.t-systems.com/v3" } },
  "otc-swiss": { auth: { auth_url: regionEndpoint("eu-ch2") } },
};

const OTHER_SPELLINGS: Partial<Record<ConnectionKey, string[]>> = {
  region: ["region_name", "regions.0", "regions.0.name"],
  cloud: [],
  token: ["auth.token"],
  userName: ["auth.username", "username"],
  projectName: ["auth.project_name", "auth.tenant_name", "project_name"],
  projectId: ["auth.project_id", "auth.tenant_id", "project_id"],
  accessKey: ["auth.ak", "auth.access_key", "ak", "access_key"],
  secretKey: ["auth.sk", "auth.secret_key", "sk", "secret_key"],
  securityToken: ["auth.security_token", "security_token", "token"],
  agencyName: ["auth.target_agency_name", "auth.agency_name"],
  agencyDomainName: ["auth.target_domain_name", "auth.target_domain_id", "auth.agency_domain_name"],
  cacertFile: ["cacert", "cacert_file"],
  timeoutSeconds: ["api_timeout"],
  maxRetries: [],
};

function spellings(key: ConnectionKey): string[] {
  const snakeCase = key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return OTHER_SPELLINGS[key] ?? [`auth.${snakeCase}`, snakeCase];
}

function folders(): string[] {
  const userConfig = [process.env.XDG_CONFIG_HOME, join(homedir(), ".config")].filter((folder) => !!folder);
  return [process.cwd(), ...userConfig.map((folder) => join(folder!, "openstack")), "/etc/openstack"];
}

export function cloudsFileLocations(): string {
  return process.env.OS_CLIENT_CONFIG_FILE?.trim() || `clouds.yaml in ${folders().join(", ")}`;
}

/** The mapping under `root` in the first file called `stem`, or in the one that `variable` names. */
function readEntries(stem: string, variable: string, root: string): { path?: string; entries: Mapping } {
  const named = process.env[variable]?.trim();
  const candidates = folders().flatMap((folder) =>
    ["yaml", "yml", "json"].map((end) => resolve(folder, `${stem}.${end}`)),
  );
  const path = named || candidates.find((candidate) => existsSync(candidate));
  if (!path) return { entries: {} };
  const { readYamlFile } = require("./yaml-file") as typeof import("./yaml-file");
  const file = readYamlFile(path);
  return { path, entries: isRecord(file) && isRecord(file[root]) ? file[root] : {} };
}

/** The entry called `name` or, given no name, the file's only entry. `region` overrides the entry's own. */
export function cloudSource(name: string | undefined, region: string | undefined): Source | undefined {
  const clouds = readEntries("clouds", "OS_CLIENT_CONFIG_FILE", "clouds");
  const names = Object.keys(clouds.entries);
  const cloud = name ?? (names.length === 1 ? names[0] : undefined);
  if (cloud === undefined) return undefined;

  const secure = readEntries("secure", "OS_CLIENT_SECURE_FILE", "clouds");
  const own = overlay(clouds.entries[cloud], secure.entries[cloud]);
  if (!isRecord(own)) {
    const found = clouds.path
      ? `${clouds.path} has ${names.map(quote).join(", ") || "no entry under clouds:"}`
      : `there is no ${cloudsFileLocations()}`;
    throw new IamError(
      "INVALID_SETTINGS",
      `No settings for the cloud ${quote(cloud)}: ${found}. Correct cloud or OS_CLOUD.`,
    );
  }

  const entry = overlay(profileOf(own), own);
  const source = readSource(`the entry ${quote(cloud)} of ${clouds.path ?? secure.path}`, spellings, (path) =>
    textAt(entry, path),
  );
  const { settings } = source;
  settings.authUrl &&= settings.authUrl.replace(
    "{region_name}",
    encodeURIComponent(region ?? settings.region ?? "eu-de"),
  );
  if (/^(false|no|off)$/i.test(textAt(entry, "verify") ?? "")) settings.insecure = true;
  return { ...withDefaultDomain(source, textAt(entry, "auth.default_domain")), chosen: name !== undefined };
}

function profileOf(entry: Mapping): unknown {
  const profile = textAt(entry, "profile") ?? textAt(entry, "cloud");
  if (!profile) return undefined;
  const found = readEntries("clouds-public", "OS_CLIENT_VENDOR_FILE", "public-clouds").entries[profile];
  return found ?? BUILT_IN_PROFILES[profile];
}

function overlay(below: unknown, above: unknown): unknown {
  if (!isRecord(below) || !isRecord(above)) return above || below;
  const keys = new Set([...Object.keys(below), ...Object.keys(above)]);
  return Object.fromEntries([...keys].map((key) => [key, overlay(below[key], above[key])]));
}

/** OpenStack's tools take `auth-url` for `auth_url`. */
function textAt(entry: unknown, path: string): string | undefined {
  let value = entry;
  for (const key of path.split(".")) {
    const mapping = value as Mapping | undefined;
    value = typeof value === "object" ? (mapping?.[key] ?? mapping?.[key.replaceAll("_", "-")]) : undefined;
  }
  return typeof value === "string" ? value : undefined;
}
