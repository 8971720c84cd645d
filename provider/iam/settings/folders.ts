// Where clouds.yaml and its two companions are looked for.
import { existsSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";

/** The user's and the machine's config folder on macOS and Windows. */
function nativeParents(): (string | undefined)[] {
  const { LOCALAPPDATA, PROGRAMDATA } = process.env;
  if (process.platform === "win32") return [LOCALAPPDATA, PROGRAMDATA].map((path) => path && join(path, "OpenStack"));
  return process.platform === "darwin" ? [homedir(), "/"].map((path) => join(path, "Library/Application Support")) : [];
}

const siteParents = (): string[] => (process.env.XDG_CONFIG_DIRS || "/etc/xdg").split(delimiter);

function foldersIn(parents: (string | undefined)[]): string[] {
  return [process.cwd(), ...parents.flatMap((parent) => (parent ? join(parent, "openstack") : []))];
}

/** A folder that is added goes last, so that nobody's account changes with an upgrade. */
export function folders(): string[] {
  const { XDG_CONFIG_HOME } = process.env;
  return foldersIn([XDG_CONFIG_HOME, join(homedir(), ".config"), "/etc", ...siteParents(), ...nativeParents()]);
}

function foldersOfOpenstackSdk(): string[] {
  const [user, site] = nativeParents();
  // It takes a list of several for one path, and so finds nothing in them.
  const xdgSite = siteParents().length === 1 ? siteParents()[0] : undefined;
  return foldersIn([process.env.XDG_CONFIG_HOME || user, join(homedir(), ".config"), site ?? xdgSite, "/etc"]);
}

function firstIn(places: string[], stem: string): string | undefined {
  return places
    .flatMap((folder) => ["yaml", "yml", "json"].map((end) => resolve(folder, `${stem}.${end}`)))
    .find((path) => existsSync(path));
}

/** The first file called `stem`, and the one that openstacksdk takes if that is another. */
export function findFile(stem: string): { path?: string; rival?: string } {
  const path = firstIn(folders(), stem);
  const theirs = path && firstIn(foldersOfOpenstackSdk(), stem);
  return { path, rival: theirs && realpathSync(theirs) !== realpathSync(path) ? theirs : undefined };
}
