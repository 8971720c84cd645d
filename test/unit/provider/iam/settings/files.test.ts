import fs from "node:fs";
import os from "node:os";
import { delimiter, join } from "node:path";
import { inspect } from "node:util";
import { resolveSettings } from "../../../../../provider/iam/settings";
import { getUsers } from "../../../../../sdk";
import { failureOf, recordingContext } from "../../../../support/helpers";
import { afterTest, fakeIam, tempFolder } from "../../../../support/resources";

const cloudsYaml = (iam, password) => `# für die Prüfung
shared: &shared
  auth_url: ${iam.authUrl}
  user_domain_name: OTC-FAKE-ACCOUNT
clouds:
  prod:
    auth:
      <<: *shared
      username: iam-reader
      token: null
      project_name:
      password: ${password}
`;

function listWith(content) {
  process.env.OS_CLIENT_CONFIG_FILE = join(tempFolder({ "clouds.yaml": content }), "clouds.yaml");
  return getUsers({ connection: { cloud: "prod" } });
}

test.each([
  ["a BOM", (text) => `\ufeff${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["big-endian UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["UTF-16 without a BOM", (text) => Buffer.from(text, "utf16le")],
  ["hyphens in its keys", (text) => text.replace("auth_url", "auth-url")],
])("clouds.yaml with %s reads like a clean one", async (_, save) => {
  const iam = await fakeIam();
  iam.credentials.password = "pässwort";
  expect((await listWith(save(cloudsYaml(iam, "pässwort")))).users).toHaveLength(12);
});

test.each(["0012345", "1e3", "0x1F", "1.10", "true", "2027-01-01", "12345678901234567890123"])(
  "the password %s stays text",
  async (password) => {
    const iam = await fakeIam();
    iam.credentials.password = password;
    expect((await listWith(cloudsYaml(iam, password))).users).toHaveLength(12);
  },
);

test.each(["hunter2: x", "*hunter2", "!hunter2", '"hunter2\\q"', "@hunter2", "|hunter2"])(
  "the broken line %j is named, not quoted",
  async (password) => {
    const iam = await fakeIam();
    const error = await failureOf(listWith(cloudsYaml(iam, password)));
    expect(error.message).toMatch(/clouds\.yaml is not valid YAML at line 12/);
    expect(inspect(error)).not.toContain("hunter2");
    expect(iam.requests).toEqual([]);
  },
);

test.each([
  ["two merge keys, the later one wins", "<<: *base\n    <<: *prod", "prod"],
  ["a list of merges, the earlier one wins", "<<: [*base, *prod]", "base"],
  ["a key between two merges, it wins", "<<: *base\n    user_id: own\n    <<: *prod", "own"],
])("with %s, as in openstacksdk", (_, lines, userId) => {
  const text = `base: &base { user_id: base, auth_url: "https://a.example", password: p }
prod: &prod { user_id: prod, auth_url: "https://a.example", password: p }
clouds:
  c:
    ${lines}`;
  process.env.OS_CLIENT_CONFIG_FILE = join(tempFolder({ "clouds.yaml": text }), "clouds.yaml");
  expect(resolveSettings({}, recordingContext())).toMatchObject({ userId });
});

test("a legacy code page is not guessed at, and a huge file is refused", async () => {
  const text = cloudsYaml(await fakeIam(), "pässwort");
  expect((await failureOf(listWith(Buffer.from(text, "latin1")))).message).toMatch(/line 1\). Save it as UTF-8/);
  expect((await failureOf(listWith("#".repeat(5_000_000)))).message).toContain("larger than 4 MiB");
});

test("clouds.yaml and secure.yaml are found in the working directory", async () => {
  const iam = await fakeIam();
  const secure = `clouds: { prod: { auth: { password: ${iam.credentials.password} } } }`;
  jest.spyOn(process, "cwd").mockReturnValue(tempFolder({ "clouds.yml": cloudsYaml(iam, ""), "secure.yaml": secure }));
  Object.assign(process.env, { OS_CLIENT_CONFIG_FILE: "", OS_CLIENT_SECURE_FILE: "", OS_CLOUD: "prod" });
  expect((await getUsers()).users).toHaveLength(12);
});

test("a lone secure.yaml is found in a folder of XDG_CONFIG_DIRS", async () => {
  const iam = await fakeIam();
  const folder = tempFolder({ "site/openstack/secure.yaml": cloudsYaml(iam, iam.credentials.password) });
  // The folders that come first may hold this machine's own files.
  const { existsSync } = fs;
  jest.spyOn(fs, "existsSync").mockImplementation((path) => path.startsWith(folder) && existsSync(path));
  const XDG_CONFIG_DIRS = ["none", "site"].map((name) => join(folder, name)).join(delimiter);
  Object.assign(process.env, { OS_CLIENT_CONFIG_FILE: "", OS_CLIENT_SECURE_FILE: "", XDG_CONFIG_DIRS });
  expect((await getUsers()).users).toHaveLength(12);
});

describe("on a machine with several folders for clouds.yaml", () => {
  /** Each folder gets a file whose user is called after it. The machine's own files are hidden. */
  function settingsOn(platform, folders) {
    const file = (user) => `clouds: { c: { auth: { auth_url: "https://a.example", user_id: ${user}, password: p } } }`;
    const root = tempFolder(Object.fromEntries(folders.map((name) => [`${name}/openstack/clouds.yaml`, file(name)])));
    const moved = (path) => (path.startsWith("/etc/") ? join(root, path) : path);
    for (const name of ["existsSync", "openSync", "realpathSync"]) {
      const original = fs[name];
      jest.spyOn(fs, name).mockImplementation((path, ...rest) => original(moved(path), ...rest));
    }
    jest.spyOn(os, "homedir").mockReturnValue(root);
    const real = process.platform;
    Object.defineProperty(process, "platform", { value: platform });
    afterTest(() => Object.defineProperty(process, "platform", { value: real }));
    const unset = { OS_CLIENT_CONFIG_FILE: "", XDG_CONFIG_HOME: "", XDG_CONFIG_DIRS: "" };
    Object.assign(process.env, unset, { LOCALAPPDATA: join(root, "Local") });
    const context = recordingContext();
    return { used: resolveSettings({}, context).userId, warnings: context.lines.warn };
  }

  test.each([
    ["darwin", "Library/Application Support"],
    ["win32", "Local/OpenStack"],
    ["linux", "etc/xdg"],
  ])("%s's own folder is searched", (platform, folder) => {
    expect(settingsOn(platform, [folder])).toEqual({ used: folder, warnings: [] });
  });

  test.each([
    ["darwin", ".config", "Library/Application Support"],
    ["win32", ".config", "Local/OpenStack"],
    ["linux", "etc", "etc/xdg"],
  ])("on %s, %s wins as it always has, with a warning that the openstack CLI takes %s", (platform, ours, theirs) => {
    expect(settingsOn(platform, [ours, theirs])).toEqual({
      used: ours,
      warnings: [expect.stringMatching(`would use .*${theirs}/openstack/clouds.yaml. Set OS_CLIENT_CONFIG_FILE`)],
    });
  });
});
