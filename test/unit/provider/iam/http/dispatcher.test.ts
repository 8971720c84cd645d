import dns from "node:dns";
import { createServer as createTcpServer } from "node:net";
import { join } from "node:path";
import { inspect } from "node:util";
import { ROOT } from "../../../../../scripts/tools/machine";
import { getUsers } from "../../../../../sdk";
import { failureOf } from "../../../../support/helpers";
import { proxy, socksProxy, tlsServer } from "../../../../support/network";
import { fakeIam, listen, succeed, tempFolder } from "../../../../support/resources";

test("a private CA is trusted when named, as a path or as text, and not otherwise", async () => {
  const { list, paths, texts } = await tlsServer();
  expect(await failureOf(list({}))).toMatchObject({ code: "TLS", message: expect.stringContaining("cacertFile") });
  for (const settings of [{ cacertFile: paths.cacertFile }, { cacertFile: texts.cacertFile }, { insecure: true }]) {
    expect(await list(settings)).toEqual(["a"]);
  }
});

test("verify in clouds.yaml names the CA, unless cacert does", async () => {
  const [{ list, paths }, stranger] = [await tlsServer(), await tlsServer()];
  const listWith = (entry) => {
    const text = JSON.stringify({ clouds: { c: entry } });
    process.env.OS_CLIENT_CONFIG_FILE = join(tempFolder({ "clouds.yaml": text }), "clouds.yaml");
    return list({ cloud: "c" });
  };
  expect(await listWith({ verify: paths.cacertFile })).toEqual(["a"]);
  expect(await listWith({ verify: stranger.paths.cacertFile, cacert: paths.cacertFile })).toEqual(["a"]);
  for (const verify of [true, tempFolder(), stranger.paths.cacertFile])
    expect((await failureOf(listWith({ verify }))).code).toBe("TLS");
});

test("an intermediate CA is trusted without its root, also through a proxy, and a stranger's is not", async () => {
  const { list, paths } = await tlsServer({ isIntermediate: true });
  const stranger = await tlsServer({ isIntermediate: true });
  expect(await list({ cacertFile: paths.cacertFile })).toEqual(["a"]);
  expect((await failureOf(list({ cacertFile: stranger.paths.cacertFile }))).code).toBe("TLS");
  process.env.HTTPS_PROXY = (await proxy()).address;
  expect(await list({ cacertFile: paths.cacertFile })).toEqual(["a"]);
});

test("a certificate for another host is refused", async () => {
  const { list, paths } = await tlsServer({ name: "DNS:other.example" });
  expect(await failureOf(list(paths))).toMatchObject({ code: "TLS", message: expect.stringContaining("another host") });
});

test("a client certificate is sent, and asked for when it is missing or mismatched", async () => {
  const { list, paths, texts } = await tlsServer({ wantsClientCertificate: true });
  expect(await list(paths)).toEqual(["a"]);
  expect(await list(texts)).toEqual(["a"]);
  expect((await failureOf(list({ cacertFile: paths.cacertFile }))).message).toContain("cert and key");
  expect((await failureOf(list({ ...paths, cert: paths.cacertFile }))).message).toContain("matching PEM pair");
});

test("a cert file that holds its key is used for both, and any other cert needs key", async () => {
  const { list, paths, texts } = await tlsServer({ wantsClientCertificate: true });
  const { cacertFile } = paths;
  const files = { "cert-first.pem": texts.cert + texts.key, "key-first.pem": texts.key + texts.cert };
  const folder = tempFolder(files);
  for (const name of Object.keys(files)) expect(await list({ cacertFile, cert: join(folder, name) })).toEqual(["a"]);
  for (const cert of [paths.cert, texts.cert + texts.key]) {
    expect(await failureOf(list({ cacertFile, cert }))).toMatchObject({
      code: "MISSING_SETTINGS",
      message: expect.stringContaining("Missing: key (OS_KEY)"),
    });
  }
  expect((await failureOf(list({ cacertFile, key: paths.key }))).message).toContain("Missing: cert (OS_CERT)");
});

test("a proxy, a private CA and a client certificate work together, and NO_PROXY goes around", async () => {
  const { list, paths } = await tlsServer({ wantsClientCertificate: true });
  const { address, tunnels } = await proxy();
  process.env.HTTPS_PROXY = `me:p%40ss@${address}`;
  expect(await list(paths)).toEqual(["a"]);
  expect(tunnels[0]["proxy-authorization"]).toBe(`Basic ${btoa("me:p@ss")}`);
  expect(JSON.stringify(tunnels)).not.toContain("t0ken");

  tunnels.length = 0;
  process.env.no_proxy = "example.com, 127.0.0.1";
  expect(await list(paths)).toEqual(["a"]);
  expect(tunnels).toEqual([]);
});

test("plain http to loopback never goes through a proxy", async () => {
  const { address, tunnels } = await proxy();
  process.env.HTTP_PROXY = process.env.HTTPS_PROXY = `http://${address}`;
  await getUsers({ connection: (await fakeIam()).connection });
  expect(tunnels).toEqual([]);
});

test.each([
  ["refuses", (socket) => socket.end("HTTP/1.1 407 No\r\n\r\n")],
  ["hangs up", (socket) => socket.end()],
  ["says nothing", () => {}],
])("a proxy that %s is named, without its password", async (_, behaviour) => {
  const { list, paths } = await tlsServer();
  process.env.HTTPS_PROXY = `http://me:hunter2@${(await proxy({ onConnect: behaviour })).address}`;
  const error = await failureOf(list({ ...paths, timeoutSeconds: 1 }));
  expect(error.message).toContain("HTTPS_PROXY");
  expect(inspect(error)).not.toContain("hunter2");
});

test.each(["socks5", "socks5h"])(
  "a %s proxy carries the request, with its password and our TLS settings",
  async (scheme) => {
    const { list, paths, port } = await tlsServer({ wantsClientCertificate: true, name: "DNS:localhost" });
    const { address, tunnels } = await socksProxy("me:p@ss");
    const authUrl = `https://localhost:${port}`;
    process.env.HTTPS_PROXY = `${scheme}://me:p%40ss@${address}`;
    expect(await list({ ...paths, authUrl })).toEqual(["a"]);
    expect(new Set(tunnels)).toEqual(new Set([`localhost:${port}`]));

    process.env.HTTPS_PROXY = `${scheme}://me:hunter2@${address}`;
    const error = await failureOf(list({ ...paths, authUrl }));
    expect(error.message).toMatch(/at the proxy.*Authentication failed.*HTTPS_PROXY/);
    expect(inspect(error)).not.toContain("hunter2");
  },
);

test("an https proxy is trusted through the server's CA, and a fault of its certificate is not the server's", async () => {
  const server = await tlsServer();
  process.env.HTTPS_PROXY = `https://${(await proxy({ tls: server.tls })).address}`;
  expect(await server.list(server.paths)).toEqual(["a"]);

  process.env.HTTPS_PROXY = `https://${(await proxy({ tls: (await tlsServer()).tls })).address}`;
  expect(await failureOf(server.list(server.paths))).toMatchObject({
    code: "TLS",
    remedy: expect.stringMatching(/^The proxy's certificate is not trusted.*NODE_EXTRA_CA_CERTS/),
  });
});

test("behind a proxy the server's certificate is still held against the server's address", async () => {
  const { list, paths } = await tlsServer({ name: "DNS:localhost" });
  process.env.HTTPS_PROXY = (await proxy()).address.replace("127.0.0.1", "localhost");
  expect((await failureOf(list(paths))).remedy).toMatch(/^The certificate is for another host/);
});

test("the sign-in and the list each take their own way", async () => {
  const { list, paths, port } = await tlsServer();
  const iam = await fakeIam();
  const { address, tunnels } = await proxy();
  process.env.HTTPS_PROXY = address;
  expect(
    await list({ ...paths, ...iam.connection, token: undefined, identityEndpoint: `https://127.0.0.1:${port}` }),
  ).toEqual(["a"]);
  expect(new Set(tunnels.map(({ host }) => host))).toEqual(new Set([`127.0.0.1:${port}`]));
});

test("a name that does not resolve is named", async () => {
  // No query leaves this machine.
  const failure = Object.assign(new Error("getaddrinfo ENOTFOUND iam.invalid"), { code: "ENOTFOUND" });
  jest.spyOn(dns, "lookup").mockImplementation((_host, _options, done) => process.nextTick(done, failure));
  const error = await failureOf(getUsers({ connection: { authUrl: "https://iam.invalid", token: "t0ken" } }));
  expect(error).toMatchObject({ code: "DNS", message: expect.stringMatching(/ENOTFOUND.*authUrl/) });
});

describe("a plain script", () => {
  // A timer that does not itself keep the script alive fires only if something else does.
  const script = (call) => `
    const iam = require("pulumi-otc-iam");
    iam.${call}.then((result) => result.users.length, (error) => error.code).then((outcome) => {
      setTimeout(() => { console.log("kept alive"); process.exit(1); }, 20_000).unref();
      console.log(JSON.stringify({ outcome, loaded: Object.keys(require.cache) }));
    });`;
  const runScript = async (call, env) =>
    JSON.parse((await succeed("node", ["-e", script(call)], { cwd: ROOT, env: { ...process.env, ...env } })).stdout);

  test("loads only what a list needs, and ends", async () => {
    const { outcome, loaded } = await runScript("getUsers()", (await fakeIam()).env);
    expect(outcome).toBe(12);
    expect(
      loaded.filter((path) =>
        /node_modules\/(yaml|@pulumi)\/|dist\/.*\/(report|testing|audit|keystone|reminders)\/|otc\/features|undici\/index/.test(
          path,
        ),
      ),
    ).toEqual([]);
  });

  test("leaves the program's own fetch and globals as they were", async () => {
    const program = `
      const before = Reflect.ownKeys(globalThis);
      require("pulumi-otc-iam").getUsers().then(async () => {
        const added = Reflect.ownKeys(globalThis).filter((key) => !before.includes(key)).map(String);
        const { status } = await fetch(process.env.OS_AUTH_URL + "/auth/tokens", { method: "POST", body: "{}", headers: { "Content-Length": "2" } });
        console.log(JSON.stringify({ added, status }));
      });`;
    const { stdout } = await succeed("node", ["-e", program], {
      cwd: ROOT,
      env: { ...process.env, ...(await fakeIam()).env },
    });
    // Every copy of zod keeps these two.
    expect(JSON.parse(stdout)).toEqual({ added: ["__zod_globalConfig", "__zod_globalRegistry"], status: 400 });
  });

  test("trusts a proxy through NODE_EXTRA_CA_CERTS, and the server through OS_CACERT alone", async () => {
    const [server, other] = [await tlsServer(), await tlsServer()];
    const env = {
      OS_TOKEN: "t0ken",
      OS_CACERT: server.paths.cacertFile,
      NODE_EXTRA_CA_CERTS: other.paths.cacertFile,
      HTTPS_PROXY: `https://${(await proxy({ tls: other.tls })).address}`,
    };
    const outcomeAt = async ({ port }) =>
      (await runScript("getUsers()", { ...env, OS_AUTH_URL: `https://127.0.0.1:${port}` })).outcome;
    expect([await outcomeAt(server), await outcomeAt(other)]).toEqual([1, "TLS"]);
  });

  test("ends after an audit", async () => {
    expect((await runScript("auditUsers()", (await fakeIam()).env)).outcome).toBe(12);
  });

  test.each(["server", "proxy"])("ends after a %s has stalled the handshake", async (stalling) => {
    const address = `127.0.0.1:${await listen(createTcpServer())}`;
    const env = {
      OS_AUTH_URL: `https://${address}`,
      OS_TOKEN: "t0ken",
      HTTPS_PROXY: stalling === "proxy" ? address : "",
    };
    expect((await runScript("getUsers({ connection: { timeoutSeconds: 0.5 } })", env)).outcome).toBe("TIMEOUT");
  });
});
