// Compares whom we sign in as, where and with what scope, with what openstacksdk does under the same settings.
import { join } from "node:path";
import { Readable } from "node:stream";
import { isDeepStrictEqual as isSame } from "node:util";
import fc from "fast-check";
import { createCaller } from "../../provider/iam/auth/sign-in";
import * as dispatchers from "../../provider/iam/http/dispatcher";
import { Transport } from "../../provider/iam/http/transport";
import { resolveSettings } from "../../provider/iam/settings";
import { ROOT } from "../../scripts/tools/machine";
import { installOpenstackSdk } from "../../scripts/tools/openstacksdk";
import { IamError } from "../../sdk";
import { recordingContext } from "../support/helpers";
import { succeed, tempFolder, writeFiles } from "../support/resources";
import { anySetUp, CORPUS } from "../support/set-ups";

const without = (key, value) =>
  JSON.parse(JSON.stringify(value ?? {}, (name, item) => (name === key ? undefined : item)));
const differsOnlyIn = (key, { ours, theirs }) => isSame(without(key, ours), without(key, theirs));
const mentions = (value, pattern) => pattern.test(JSON.stringify(value) ?? "");

/** Where we differ on purpose, and why. Each test is given one part of the sign-in, such as its scope. */
const DIFFERENCES = {
  "a name without a domain gets one, since Keystone refuses it alone": (facts) =>
    differsOnlyIn("domain", facts) && !mentions(facts.theirs, /"domain"/) && facts.theirs !== undefined,
  "without a scope the user's domain is asked for, since an unscoped token lists nobody": ({ part, ours, theirs }) =>
    part === "scope" && !theirs && "domain" in ours,
  "a domain that is named beats a default domain, as in Terraform": (facts) =>
    differsOnlyIn("domain", facts) &&
    mentions(facts.theirs, /"6"|Fallback/) &&
    mentions(facts.ours, /"3"|Scope|Both|Users|Projects/),
  "Open Telekom Cloud lists users under domain scope alone": ({ part, ours, theirs, endpoint }) =>
    (part === "agencyScope" || (part === "scope" && endpoint.includes(".otc."))) && theirs?.project && ours?.domain,
  "an agency's roles are not narrowed, since its token only reads": (facts) => differsOnlyIn("restrict", facts),
  "a key is tried before a password, as in Terraform": ({ name }) => name === "keys for object storage",
  "an agency needs no auth_type, as in gophertelekomcloud": ({ name }) => name === "an agency without its type",
  "region_name beats the list of regions, as in Terraform": ({ name }) => name === "a region beside the list of them",
  "variables beat the entry of OS_CLOUD, as in the openstack CLI": ({ name }) => name === "variables beside OS_CLOUD",
};

const SET_UPS = [
  ...Object.entries(CORPUS),
  ...fc.sample(anySetUp, 1500).map((setUp, index) => [`generated ${index}`, setUp]),
];
const OUR_TYPES = /^((v[23])?(password|token)|admin_token|v3applicationcredential|v3multifactor|agency)$/;

function environmentFor({ env, clouds = {}, secure = {}, profiles = {} }, folder) {
  const files = { CONFIG: { clouds }, SECURE: { clouds: secure }, VENDOR: { "public-clouds": profiles } };
  const variables = Object.entries(files).map(([kind, content]) => {
    writeFiles(folder, { [`${kind}.json`]: JSON.stringify(content) });
    return [`OS_CLIENT_${kind}_FILE`, join(folder, `${kind}.json`)];
  });
  return { ...env, ...Object.fromEntries(variables) };
}

function summarise({ signIns, readsFrom }) {
  const base = (url) => url.replace(/(\/v3.*|\/)$/, "");
  const [first, agency] = signIns;
  const { methods, ...identity } = first.identity;
  return {
    endpoint: base(first.url),
    readsFrom: base(readsFrom ?? first.url),
    methods: [...methods].sort(),
    identity,
    scope: first.scope,
    agency: agency?.identity.assume_role,
    agencyScope: agency?.scope,
  };
}

async function askOpenstackSdk(environments) {
  const job = join(tempFolder({ "job.json": JSON.stringify(environments) }), "job.json");
  const script = join(ROOT, "test/support/openstacksdk_sign_in.py");
  return JSON.parse((await succeed(join(installOpenstackSdk(), "python"), [script, job])).stdout);
}

/** Plays a server that forbids a supplied token to list, so that the scope it is exchanged for shows. */
async function askOurs(environment) {
  for (const name of Object.keys(process.env)) if (name.startsWith("OS_")) delete process.env[name];
  Object.assign(process.env, environment);
  const sent = [];
  const request = async ({ origin, path, body, headers }) => {
    sent.push({ url: origin + path, ...JSON.parse(body ?? "{}").auth });
    const statusCode = path.includes("/users") && headers["x-auth-token"] !== "issued" ? 403 : 200;
    const reply = JSON.stringify({ domains: [{ id: "1", name: "Users" }] });
    return { statusCode, headers: { "x-subject-token": "issued" }, body: Readable.from([Buffer.from(reply)]) };
  };
  jest.spyOn(dispatchers, "createDispatcher").mockReturnValue({ request });

  const context = recordingContext();
  let settings;
  try {
    settings = resolveSettings({}, context);
  } catch (error) {
    if (error instanceof IamError) return { refusal: error.message };
    throw error;
  }
  const list = { method: "GET", path: "/v3/users" };
  await createCaller(settings, new Transport(settings), list)
    .send({ ...list, log: context.log })
    .catch((error) => expect(error.code).toBe("FORBIDDEN"));
  const { method, token, endpoint } = settings;
  const asSupplied = { url: endpoint, identity: { methods: [method], token: token && { id: token } } };
  const signIns = sent.filter(({ identity }) => identity);
  return summarise({ signIns: signIns.length > 0 ? signIns : [asSupplied], readsFrom: sent.at(-1).url });
}

/** How each set-up fares: alike, refused, different for listed reasons, or different for none. */
async function compare(setUps) {
  const folder = tempFolder();
  const environments = setUps.map(([, setUp], index) => environmentFor(setUp, join(folder, `${index}`)));
  const { outcomes } = await askOpenstackSdk(environments);
  const tally = { alike: [], failing: [], refused: {}, reasons: new Set(), unexplained: [] };
  for (const [index, [name, setUp]] of setUps.entries()) {
    if (outcomes[index].error) {
      tally.failing.push(name);
      continue;
    }
    const [ours, theirs] = [await askOurs(environments[index]), summarise(outcomes[index])];
    if (ours.refusal) tally.refused[name] = ours.refusal;
    else if (isSame(ours, theirs)) tally.alike.push(name);
    for (const part of Object.keys(ours).filter((key) => !ours.refusal && !isSame(ours[key], theirs[key]))) {
      const facts = { name, part, ours: ours[part], theirs: theirs[part], endpoint: ours.endpoint, setUp };
      const reason = Object.keys(DIFFERENCES).find((key) => DIFFERENCES[key](facts));
      if (reason) tally.reasons.add(reason);
      else tally.unexplained.push(facts);
    }
  }
  return tally;
}

test("a set-up that works in openstacksdk signs in alike, is refused by name, or differs for a listed reason", async () => {
  const { alike, failing, refused, reasons, unexplained } = await compare(SET_UPS);
  expect(unexplained).toEqual([]);
  expect(refused).toEqual({
    "a profile that only openstacksdk has": expect.stringContaining('profile "switchengines"'),
    "another placeholder": expect.stringMatching(/authUrl .* placeholder/),
    "a project under auth and beside it": expect.stringContaining("auth.project_name and project_name"),
  });
  expect([...reasons].sort()).toEqual(Object.keys(DIFFERENCES).sort());
  expect(failing.filter((name) => name in CORPUS)).toEqual([]);
  expect(alike.length).toBeGreaterThan(750);
});

test("each auth_type is refused by name, or has every one of its options in the comparison", async () => {
  const { authTypes } = await askOpenstackSdk([]);
  const compared = JSON.stringify(SET_UPS).toLowerCase().replaceAll('"os_', '"');
  const folder = tempFolder();
  expect(Object.keys(authTypes).length).toBeGreaterThan(20);
  for (const [type, options] of Object.entries(authTypes)) {
    if (OUR_TYPES.test(type)) {
      expect({ type, left: options.filter((option) => !compared.includes(`"${option}":`)) }).toEqual({
        type,
        left: [],
      });
    } else {
      const env = { ...CORPUS["Horizon's openrc"].env, OS_AUTH_TYPE: type };
      expect((await askOurs(environmentFor({ env }, folder))).refusal).toContain(`OS_AUTH_TYPE "${type}"`);
    }
  }
});
