import type { StackConfig } from "../context";
import { IamError } from "../errors";
import { CONNECTION_KEYS, type ConnectionKey } from "../schema/connection";
import { nearest } from "../schema/validate";
import { quote } from "../text";
import { readAuthType } from "./auth-type";
import { withDefaultDomain } from "./default-domain";
import { textAt } from "./mapping";
import { readSource, type Source } from "./source";

export const NAMESPACES = ["otc-iam", "opentelekomcloud", "openstack"];
const OLD_NAMES: Partial<Record<ConnectionKey, string>> = { projectName: "tenantName", projectId: "tenantId" };
const OVERRIDES = "openstack:endpointOverrides";

function spellings(namespace: string, key: ConnectionKey): string[] {
  // The other providers' retry counts are tuned to other APIs, and may be out of our range.
  if (key === "maxRetries" && namespace !== "otc-iam") return [];
  if (key === "identityEndpoint" && namespace === "openstack") return [OVERRIDES];
  return [key, OLD_NAMES[key]].filter(Boolean).map((name) => `${namespace}:${name}`);
}

/** Every key that is read, for a host that cannot list its config. */
export const CONFIG_KEYS = NAMESPACES.flatMap((namespace) => [
  ...CONNECTION_KEYS.flatMap((key) => spellings(namespace, key)),
  `${namespace}:defaultDomain`,
  ...(namespace === "otc-iam" ? [] : [`${namespace}:swauth`]),
]);

export const hasSettings = (config: StackConfig = {}): boolean => CONFIG_KEYS.some((key) => config[key]);

export function configSources(config: StackConfig = {}): Source[] {
  refuseMisspeltKeys(config);
  // A refresh sees only the listed keys, and must come to the same settings.
  const lookUp = (key: string): string | undefined =>
    key === OVERRIDES ? identityOverride(config[key]) : CONFIG_KEYS.includes(key) ? config[key] : undefined;
  return NAMESPACES.map((namespace) => {
    const source = readSource(`the ${namespace}: config`, (key) => spellings(namespace, key), lookUp);
    const spell = (key: string): string =>
      `${namespace}:${key.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase())}`;
    return {
      ...withDefaultDomain(source, spell, lookUp),
      authType: readAuthType(spell, lookUp),
      regionIsEndpoint: namespace === "otc-iam",
    };
  });
}

/** The openstack provider keeps one JSON object with the URLs of all services. */
function identityOverride(json = "{}"): string | undefined {
  try {
    return textAt(JSON.parse(json), "identity");
  } catch {
    return undefined;
  }
}

// Keys unlike any of ours pass: the engine adds `version`, and a project called otc-iam keeps its own settings here.
function refuseMisspeltKeys(config: StackConfig): void {
  for (const key of Object.keys(config)) {
    if (!key.startsWith("otc-iam:") || CONFIG_KEYS.includes(key)) continue;
    const name = key.slice("otc-iam:".length);
    const meant = nearest(name, CONNECTION_KEYS, name.length > 6 ? 2 : 1);
    if (meant)
      throw new IamError("INVALID_SETTINGS", `Unknown config key ${quote(key)}; did you mean "otc-iam:${meant}"?`);
  }
}
