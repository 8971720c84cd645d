import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { IamError } from "../errors";
import { isRecord } from "../schema/validate";
import { quote } from "../text";
import { regionEndpoint } from "./endpoint";
import { entrySource } from "./entry";
import { type Mapping, overlay, textAt } from "./mapping";
import type { Source } from "./source";

const BUILT_IN_PROFILES: Mapping = {
  otc: { auth: { auth_url: "https://iam.{region_name}.otc.t-systems.com/v3" } },
  "otc-swiss": { auth: { auth_url: regionEndpoint("eu-ch2") } },
};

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

/** The clouds.yaml that is in force, if any. */
export class CloudsFile {
  private readonly file = readEntries("clouds", "OS_CLIENT_CONFIG_FILE", "clouds");
  readonly path = this.file.path;
  readonly names = Object.keys(this.file.entries);

  /** One entry with its secrets and its profile. `region` overrides the entry's own. */
  source(cloud: string, region: string | undefined): Source {
    const secure = readEntries("secure", "OS_CLIENT_SECURE_FILE", "clouds");
    const own = overlay(this.file.entries[cloud], secure.entries[cloud]);
    if (!isRecord(own)) {
      const found = this.path
        ? `${this.path} has ${this.names.map(quote).join(", ") || "no entry under clouds:"}`
        : `there is no ${cloudsFileLocations()}`;
      throw new IamError(
        "INVALID_SETTINGS",
        `No settings for the cloud ${quote(cloud)}: ${found}. Correct cloud or OS_CLOUD.`,
      );
    }

    return entrySource(
      `the entry ${quote(cloud)} of ${this.path ?? secure.path}`,
      overlay(profileOf(own), own),
      region,
    );
  }
}

function profileOf(entry: Mapping): unknown {
  const profile = textAt(entry, "profile") ?? textAt(entry, "cloud");
  if (!profile) return undefined;
  const found = readEntries("clouds-public", "OS_CLIENT_VENDOR_FILE", "public-clouds").entries[profile];
  return found ?? BUILT_IN_PROFILES[profile];
}
