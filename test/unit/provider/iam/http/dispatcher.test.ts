import { execFileSync } from "node:child_process";
import dns from "node:dns";
import { readFileSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import { connect, createServer as createTcpServer } from "node:net";
import { join } from "node:path";
import { inspect } from "node:util";
import { getGlobalDispatcher } from "undici";
import { ROOT } from "../../../../../scripts/tools/machine";
import { getUsers } from "../../../../../sdk";
import { failureOf } from "../../../../support/helpers";
import { fakeIam, listen, succeed, tempFolder } from "../../../../support/resources";

/** An https server with a certificate of a private CA. */
async function tlsServer({ wantsClientCertificate = false, name = "IP:127.0.0.1", isIntermediate = false } = {}) {
  const cwd = tempFolder();
  const issue = (stem, ...extra) => {
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${stem} -keyout ${stem}.key -out ${stem}.pem`;
    execFileSync("openssl", [...request.split(" "), ...extra], { cwd, stdio: "ignore" });
  };
  issue("root");
  issue("ca", ...(isIntermediate ? ["-CA", "root.pem", "-CAkey", "root.key"] : []));
  for (const stem of ["server", "client"])
    issue(stem, "-CA", "ca.pem", "-CAkey", "ca.key", "-addext", `subjectAltName=${name}`);
  const pem = (file) => readFileSync(join(cwd, file), "utf8");
  const options = {
    cert: pem("server.pem"),
    key: pem("server.key"),
    ca: pem("ca.pem"),
    requestCert: wantsClientCertificate,
  };
  const port = await listen(
    createHttpsServer(options, (_, response) => response.end('{"users":[{"id":"1","name":"a"}]}')),
  );
  const files = { cacertFile: "ca.pem", cert: "client.pem", key: "client.key" };
  const each = (read) => Object.fromEntries(Object.entries(files).map(([key, file]) => [key, read(file)]));
  const list = async (settings) =>
    (
      await getUsers({
        connection: { authUrl: `https://127.0.0.1:${port}`, token: "t0ken", maxRetries: 0, ...settings },
      })
    ).names;
  return { list, port, paths: each((file) => join(cwd, file)), texts: each(pem) };
}

async function proxy(onConnect = undefined) {
  const tunnels = [];
  const server = createHttpServer().on("connect", (request, socket) => {
    tunnels.push(request.headers);
    if (onConnect) return onConnect(socket);
    const onward = connect(Number(request.url.split(":")[1]), "127.0.0.1", () =>
      socket.write("HTTP/1.1 200 OK\r\n\r\n"),
    );
    socket
      .pipe(onward.on("error", () => {}))
      .pipe(socket)
      .on("close", () => onward.destroy());
  });
  return { tunnels, address: `127.0.0.1:${await listen(server)}` };
}

test("a private CA is trusted when named, as a path or as text, and not otherwise", async () => {
  const { list, paths, texts } = await tlsServer();
  expect(await failureOf(list({}))).toMatchObject({ code: "TLS", message: expect.stringContaining("cacertFile") });
  for (const settings of [{ cacertFile: paths.cacertFile }, { cacertFile: texts.cacertFile }, { insecure: true }]) {
    expect(await list(settings)).toEqual(["a"]);
  }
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
  const global = getGlobalDispatcher();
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
  expect(getGlobalDispatcher()).toBe(global);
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
  process.env.HTTPS_PROXY = `http://me:hunter2@${(await proxy(behaviour)).address}`;
  const error = await failureOf(list({ ...paths, timeoutSeconds: 1 }));
  expect(error.message).toContain("HTTPS_PROXY");
  expect(inspect(error)).not.toContain("hunter2");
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
      loaded.filter((path) => /node_modules\/(yaml|@pulumi)\/|dist\/.*\/(report|testing|audit|keystone)\//.test(path)),
    ).toEqual([]);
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
