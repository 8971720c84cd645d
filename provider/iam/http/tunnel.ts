// Connections through a proxy. undici's own proxy agents report a proxy's faults as the server's, and its SOCKS agent
// drops the limits that it is given.
import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import type { Socket } from "node:net";
import type { ConnectionOptions } from "node:tls";
import { promisify } from "node:util";
import type * as undici from "undici";
import { bareHost, loginOf, portOf } from "../settings/proxy";
import { ProxyFault, UNTRUSTED } from "./network-errors";
import { buildConnector } from "./undici";

type Connector = undici.buildConnector.connector;

interface Proxy {
  url: URL;
  /** The CA that was given for the server. A company's proxy often has the same one. */
  trust?: ConnectionOptions;
  timeoutMs: number;
}

/** Lets `connect` reach the server through a tunnel, so that the proxy sees no credential of an https request. */
export function throughProxy(connect: Connector, proxy: Proxy): Connector {
  return (options, callback) => {
    const server = new URL(`${options.protocol}//${options.host}`);
    openTunnel(proxy, server).then(
      (httpSocket) =>
        server.protocol === "https:" ? connect({ ...options, httpSocket }, callback) : callback(null, httpSocket),
      (cause: unknown) => callback(new ProxyFault(cause), null),
    );
  };
}

async function openTunnel(proxy: Proxy, server: URL): Promise<Socket> {
  const isSocks = proxy.url.protocol.startsWith("socks");
  const socket = await reach(proxy, isSocks ? Number(proxy.url.port || 1080) : portOf(proxy.url));
  const timer = setTimeout(() => socket.destroy(new Error("no answer")), proxy.timeoutMs);
  try {
    await (isSocks ? askBySocks : askByConnect)(socket, proxy.url, server);
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** No API of Node.js 20 adds a CA to those that it trusts, so the two are tried in turn. */
function reach({ url, trust, timeoutMs }: Proxy, port: number): Promise<Socket> {
  const address = { protocol: url.protocol, host: url.host, hostname: bareHost(url.hostname), port: String(port) };
  const trusting = (roots?: ConnectionOptions): Promise<Socket> =>
    promisify(buildConnector({ ...roots, timeout: timeoutMs }))(address) as Promise<Socket>;
  return trusting(trust).catch((error: NodeJS.ErrnoException) => {
    if (trust && UNTRUSTED.test(error.code ?? "")) return trusting();
    throw error;
  });
}

async function askByConnect(socket: Socket, proxy: URL, server: URL): Promise<void> {
  const { user, password } = loginOf(proxy);
  const path = `${server.hostname}:${portOf(server)}`;
  const login = user && { "proxy-authorization": `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}` };
  const headers = { host: path, connection: "keep-alive", ...login };
  const asking = request({ method: "CONNECT", path, headers, createConnection: () => socket }).end();
  const [{ statusCode = 0 }] = (await once(asking, "connect")) as [IncomingMessage];
  if (statusCode < 200 || statusCode > 299) throw new Error(`it answered ${statusCode}`);
}

/** As in Go, the proxy looks the server's name up, under `socks5` as under `socks5h`. */
async function askBySocks(socket: Socket, proxy: URL, server: URL): Promise<void> {
  const { SocksClient } = require("socks") as typeof import("socks");
  const { user: userId, password } = loginOf(proxy);
  await SocksClient.createConnection({
    command: "connect",
    existing_socket: socket,
    proxy: { type: 5, host: proxy.hostname, port: socket.remotePort ?? 0, userId, password },
    destination: { host: bareHost(server.hostname), port: portOf(server) },
  });
}
