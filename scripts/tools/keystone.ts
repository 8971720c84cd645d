import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { cacheFolder, isolatedEnvironment, ROOT, runStep } from "./machine";

const SERVER = join(ROOT, "scripts", "tools", "keystone_server");

const KEYSTONE_30 = { name: "keystone-30.0.0", requirements: ["keystone==30.0.0"] };
const KEYSTONE_25 = { name: "keystone-25.0.0", requirements: ["-r", join(SERVER, "requirements-25.txt")] };
const NEW_POLICY = "[oslo_policy]\nenforce_scope = true\nenforce_new_defaults = true\n";

/** Each release with its default policy. That of 25 is the old one, under which `admin` on anything may do everything. */
export const RELEASES = {
  "30": { ...KEYSTONE_30, settings: "" },
  "25": { ...KEYSTONE_25, settings: "" },
  "25-new-policy": { ...KEYSTONE_25, settings: NEW_POLICY },
};
export type Release = keyof typeof RELEASES;

/** The one that a test gets unless it names its own. */
export const DEFAULT_RELEASE = (process.env.KEYSTONE || "30") as Release;

/** A user as Keystone's database or OpenLDAP has it, read from there rather than through the API under test. */
export interface StoredUser {
  id: string;
  name: string;
  domainId: string;
  enabled: boolean;
  passwordExpiresAt: string | null;
  groups: string[];
}

export interface Keystone {
  authUrl: string;
  admin: Record<"authUrl" | "userName" | "password" | "userDomainName" | "projectName", string>;
  users: StoredUser[];
  stop(): Promise<void>;
}

/** Installs Python packages into a cached virtual environment, and returns its `bin` folder. */
export function installPython(name: string, requirements: string[]): string {
  const folder = cacheFolder(name);
  const done = join(folder, "installed");
  if (!existsSync(done)) {
    console.error(
      `Installing ${requirements.join(", ")} into ${folder}. This needs Python 3.11 or later, and happens once.`,
    );
    runStep("python3", ["-m", "venv", folder]);
    runStep(join(folder, "bin", "pip"), ["install", "--quiet", ...requirements]);
    writeFileSync(done, "");
  }
  return join(folder, "bin");
}

export function installKeystone(release: Release): string {
  if (!(release in RELEASES)) throw new Error(`KEYSTONE must be one of ${Object.keys(RELEASES).join(", ")}.`);
  return installPython(RELEASES[release].name, RELEASES[release].requirements);
}

/** Why the Keystone with OpenLDAP cannot run on this machine, if it cannot. */
export function ldapObstacle(): string | undefined {
  const missing = ["/usr/sbin/slapd", "/usr/include/ldap.h", "/usr/include/sasl/sasl.h"].find(
    (path) => !existsSync(path),
  );
  return (
    missing && `${missing} is missing. On Debian or Ubuntu run: apt-get install slapd libldap-dev libsasl2-dev gcc`
  );
}

export function installLdapDriver(release: Release): void {
  const bin = installKeystone(release);
  const done = join(bin, "..", "installed-ldap");
  if (existsSync(done)) return;
  runStep(join(bin, "pip"), ["install", "--quiet", "python-ldap~=3.4", "ldappool~=3.0"]);
  writeFileSync(done, "");
}

/** Each is a module of keystone_server, which says what it holds. All but the crowd have a real OpenLDAP. */
type Population = "crowd" | "company" | "loadable" | "ldap_only";

/** Starts a real Keystone on loopback, with made-up users. */
export async function startKeystone(population: Population = "crowd", release = DEFAULT_RELEASE): Promise<Keystone> {
  const python = join(installKeystone(release), "python");
  if (population !== "crowd") installLdapDriver(release);
  const folder = mkdtempSync(join(tmpdir(), "keystone-"));
  const { name, settings } = RELEASES[release];
  const args = ["-B", SERVER, folder, cacheFolder(`${name}-template`), population, settings];
  const server = spawn(python, args, { env: isolatedEnvironment() });
  let errors = "";
  server.stderr.on("data", (data: Buffer) => (errors = (errors + data.toString()).slice(-4000)));
  const closed = once(server, "close");
  const [ready] = await Promise.race([once(createInterface(server.stdout), "line"), closed]);
  if (typeof ready !== "string") throw new Error(`Keystone did not start:\n${errors}`);

  const { port, password } = JSON.parse(ready) as { port: number; password: string };
  const authUrl = `http://127.0.0.1:${port}/v3`;
  return {
    authUrl,
    admin: { authUrl, userName: "admin", password, userDomainName: "Default", projectName: "admin" },
    users: JSON.parse(readFileSync(join(folder, "users.json"), "utf8")) as StoredUser[],
    async stop() {
      server.stdin.end();
      await closed;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
