import { IamError } from "../errors";
import { isRecord } from "../schema/validate";
import { quote } from "../text";
import { regionEndpoint } from "./endpoint";
import { entrySource } from "./entry";
import { findFile, folders } from "./folders";
import { type Mapping, overlay, textAt } from "./mapping";
import type { Source } from "./source";

const BUILT_IN_PROFILES: Mapping = {
  otc: { auth: { auth_url: "https://iam.{region_name}.otc.t-systems.com/v3" } },
  "otc-swiss": { auth: { auth_url: regionEndpoint("eu-ch2") } },
};

export function cloudsFileLocations(): string {
  return process.env.OS_CLIENT_CONFIG_FILE?.trim() || `clouds.yaml in ${folders().join(", ")}`;
}

interface Entries {
  path?: string;
  entries: Mapping;
  warning?: string;
}

/** The mapping under `root` in the first file called `stem`, or in the one that `variable` names. */
function readEntries(stem: string, variable: string, root: string): Entries {
  const named = process.env[variable]?.trim();
  const { path, rival } = named ? { path: named, rival: undefined } : findFile(stem);
  if (!path) return { entries: {} };
  const { readYamlFile } = require("./yaml-file") as typeof import("./yaml-file");
  const file = readYamlFile(path);
  return {
    path,
    entries: isRecord(file) && isRecord(file[root]) ? file[root] : {},
    warning: rival && `${path} is used, where the openstack CLI would use ${rival}. Set ${variable} to choose one.`,
  };
}

/** The clouds.yaml that is in force, if any, with its secure.yaml. */
export class CloudsFile {
  private readonly open = readEntries("clouds", "OS_CLIENT_CONFIG_FILE", "clouds");
  private readonly secure = readEntries("secure", "OS_CLIENT_SECURE_FILE", "clouds");
  readonly path = this.open.path ?? this.secure.path;
  readonly names = Object.keys(this.open.path ? this.open.entries : this.secure.entries);

  /** One entry with its secrets and its profile. `region` overrides the entry's own. */
  source(cloud: string, region: string | undefined): Source {
    const own = overlay(this.open.entries[cloud], this.secure.entries[cloud]);
    if (!isRecord(own)) {
      const found = this.path
        ? `${this.path} has ${this.names.map(quote).join(", ") || "no entry under clouds:"}`
        : `there is no ${cloudsFileLocations()}`;
      throw new IamError(
        "INVALID_SETTINGS",
        `No settings for the cloud ${quote(cloud)}: ${found}. Correct cloud or OS_CLOUD.`,
      );
    }

    const profileName = textAt(own, "profile") ?? textAt(own, "cloud");
    const profile = profileName && findProfile(profileName);
    // An entry is often named after its user.
    const [name, anonymousName] = [`the entry ${quote(cloud)} of ${this.path}`, `the entry of ${this.path}`];
    const warnings = [this.open, this.secure].flatMap(({ warning }) => warning ?? []);
    const source = { ...entrySource(name, overlay(profile, own), region, anonymousName), warnings };
    return profileName && !profile
      ? { ...source, notes: [unknownProfile(`its profile ${quote(profileName)}`)] }
      : source;
  }
}

/** The profile that OS_PROFILE names. Its value is never quoted: to the openstack CLI it is a profiler's secret key. */
export function profileSource(region: string | undefined): Source {
  const name = "the profile in OS_PROFILE";
  const wanted = process.env.OS_PROFILE?.trim();
  const profile = wanted && findProfile(wanted);
  return profile
    ? entrySource(name, profile, region)
    : { name, settings: {}, notes: wanted ? [unknownProfile(name)] : [] };
}

function findProfile(name: string): unknown {
  const { entries } = readEntries("clouds-public", "OS_CLIENT_VENDOR_FILE", "public-clouds");
  return [entries[name], BUILT_IN_PROFILES[name]].find(isRecord);
}

function unknownProfile(subject: string): string {
  return `${subject} is not ${Object.keys(BUILT_IN_PROFILES).join(", ")} or one of clouds-public.yaml, so it gives no URL`;
}
