// The installed package on other runtimes and SDKs than the checkout's. These tests reach the npm registry.
import { join } from "node:path";
import { binOf, ENDS, pathWith } from "../../scripts/tools/runtimes";
import { proxy, socksProxy, tlsServer } from "../support/network";
import { installedProject, projectAt } from "../support/package";
import { fakeIam, succeed } from "../support/resources";
import { JAVASCRIPT_PROJECT, LIST_TYPE, Stack } from "../support/stack";

const EXPIRING = ["dba", "dev-backend", "ops-oncall"];

test.each(Object.entries(ENDS))(
  "at the %s end of the range, the functions, a list and the command work",
  async (end, { node }) => {
    const cwd = await projectAt(end, JAVASCRIPT_PROJECT);
    const [iam, other] = [await fakeIam(), await fakeIam({ users: [] })];
    const stack = await Stack.in(cwd, other.env);
    stack.env.PATH = pathWith(node, stack.env.PATH);
    await stack.configure(iam.connection);
    stack.write(`
    const args = { passwordExpiresWithinDays: 14 };
    const list = new iam.UserList("list", args);
    Object.assign(exports, {
      node: "node" + parseInt(process.versions.node),
      list: list.names,
      called: iam.getUsersOutput(args).names,
      one: iam.getUser({ name: "dba" }).then(({ name }) => name),
      findings: iam.auditUsersOutput().findings.length,
    });`);
    await stack.pulumi("up --yes");
    expect(await stack.outputs()).toEqual({ node, list: EXPIRING, called: EXPIRING, one: "dba", findings: 11 });

    iam.users = iam.users.filter(({ name }) => name !== "dba");
    expect(await stack.pulumi("refresh --yes --skip-preview")).toContain("1 left: dba");
    await stack.pulumi("destroy --yes --skip-preview");
    expect(await stack.resources(LIST_TYPE)).toEqual([]);

    const { stdout } = await succeed(join(cwd, "node_modules/.bin/otc-iam"), ["check"], {
      env: { ...stack.env, ...iam.env },
    });
    expect(stdout).toContain("Works: 11 users");
  },
);

test.each(["bun", "node26"])("%s lists users, and ignores no TLS or proxy setting", async (runtime) => {
  const [server, other] = [await tlsServer({ wantsClientCertificate: true }), await tlsServer()];
  const elsewhere = await tlsServer({ name: "DNS:other.example" });
  const [plain, secure, socks] = [await proxy(), await proxy({ tls: server.tls }), await socksProxy("me:pw")];
  const at = ({ port }, settings) => ({
    authUrl: `https://127.0.0.1:${port}`,
    token: "t0ken",
    maxRetries: 0,
    ...settings,
  });
  const cases = {
    "a private CA and a client certificate": [at(server, server.paths), "", "a"],
    "no CA": [at(other, {}), "", "TLS"],
    "another CA": [at(other, { cacertFile: server.paths.cacertFile }), "", "TLS"],
    "another host": [at(elsewhere, elsewhere.paths), "", "TLS"],
    insecure: [at(other, { insecure: true }), "", "a"],
    "an http proxy": [at(server, server.paths), plain.address, "a"],
    "an https proxy by its address": [at(server, server.paths), `https://${secure.address}`, "a"],
    "a SOCKS proxy": [at(server, server.paths), `socks5://me:pw@${socks.address}`, "a"],
    "another CA behind a proxy": [at(other, { cacertFile: server.paths.cacertFile }), plain.address, "TLS"],
    "another host behind a proxy": [at(elsewhere, elsewhere.paths), plain.address, "TLS"],
  };
  const cwd = await installedProject({
    "script.mjs": `
      import { getUsers } from "pulumi-otc-iam";
      for (const [title, [connection, proxy]] of Object.entries(${JSON.stringify(cases)})) {
        process.env.HTTPS_PROXY = proxy;
        console.log(title + ":", await getUsers({ connection }).then(({ names }) => names.join(), ({ code, message }) => code === "TLS" ? code : message));
      }`,
  });
  const { stdout } = await succeed(join(binOf(runtime), runtime.replace(/\d+/, "")), ["script.mjs"], { cwd });
  expect(stdout.trim().split("\n")).toEqual(
    Object.entries(cases).map(([title, [, , outcome]]) => `${title}: ${outcome}`),
  );
  expect([plain, secure, socks].map(({ tunnels }) => tunnels.length > 0)).toEqual([true, true, true]);
});
