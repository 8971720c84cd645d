// Servers, folders and processes that last for one test.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { startFakeIam } from "../../sdk/testing";

const pending = [];
export const afterTest = (step) => pending.push(step);
export async function cleanUp() {
  for (const step of pending.splice(0).reverse()) await step();
}

export async function fakeIam(options?) {
  const iam = await startFakeIam(options);
  afterTest(() => iam.close());
  return iam;
}

/** Listens on loopback and returns the port. */
export async function listen(server) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  afterTest(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return server.address().port;
}

/**
 * A bare server for replies that the fake would never send. A handler's return value is sent as JSON.
 * A token that asks about itself is told `token`, without the handler or a record, unless that is null.
 */
export async function rawServer(handler, token = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const url = new URL(request.url, "http://127.0.0.1");
    const query = Object.fromEntries(url.searchParams);
    if (request.method === "GET" && url.pathname.endsWith("/v3/auth/tokens") && token)
      return response.end(JSON.stringify({ token }));
    requests.push({ path: url.pathname, query, headers: request.headers });
    const body = await handler({ request, response, query, count: requests.length });
    if (body?.constructor === Object) response.end(JSON.stringify(body));
  });
  const authUrl = `http://127.0.0.1:${await listen(server)}`;
  return { authUrl, requests, connection: { authUrl, token: `token-${crypto.randomUUID()}` } };
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

export function tempFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "otc-iam-test-"));
  afterTest(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

/** Runs a command without blocking the servers of this process. */
export async function run(command, args, options = {}) {
  const child = spawn(command, args, { env: process.env, stdio: ["ignore", "pipe", "pipe"], ...options });
  afterTest(() => child.kill());
  const result = { stdout: "", output: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => ((result.stdout += text), (result.output += text)));
  child.stderr.setEncoding("utf8").on("data", (text) => (result.output += text));
  const [code] = await once(child, "close");
  return { ...result, code };
}

export async function succeed(command, args, options = {}) {
  const result = await run(command, args, options);
  if (result.code !== 0) throw new Error(`${command} ${args.join(" ")} exited with ${result.code}:\n${result.output}`);
  return result;
}

export const accountOf = (...names) => fakeIam({ users: names.map((name) => ({ name })) });
