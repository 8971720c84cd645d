// Servers with private certificates, and proxies. All of them are on loopback and last for one test.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer as createHttpServer } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import { connect, createServer as createTcpServer } from "node:net";
import { join } from "node:path";
import { getUsers } from "../../sdk";
import { listen, tempFolder } from "./resources";

/** An https server with a certificate of a private CA. It lists one user, "a". */
export async function tlsServer({
  wantsClientCertificate = false,
  name = "IP:127.0.0.1",
  isIntermediate = false,
} = {}) {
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
  const tls = { cert: pem("server.pem"), key: pem("server.key"), ca: pem("ca.pem") };
  const port = await listen(
    createHttpsServer({ ...tls, requestCert: wantsClientCertificate }, (_, response) =>
      response.end('{"users":[{"id":"1","name":"a"}]}'),
    ),
  );
  const files = { cacertFile: "ca.pem", cert: "client.pem", key: "client.key" };
  const each = (read) => Object.fromEntries(Object.entries(files).map(([key, file]) => [key, read(file)]));
  const list = async (settings) =>
    (
      await getUsers({
        connection: { authUrl: `https://127.0.0.1:${port}`, token: "t0ken", maxRetries: 0, ...settings },
      })
    ).names;
  return { list, port, tls, paths: each((file) => join(cwd, file)), texts: each(pem) };
}

/** Whatever host a proxy is asked for, it connects to loopback. */
function tunnel(socket, port, greeting) {
  const onward = connect(port, "127.0.0.1", () => socket.write(greeting));
  socket
    .pipe(onward.on("error", () => {}))
    .pipe(socket)
    .on("close", () => onward.destroy());
}

/** An http proxy, or with `tls` an https one. `tunnels` has the headers of each CONNECT. */
export async function proxy({ onConnect = undefined, tls = undefined } = {}) {
  const tunnels = [];
  const server = (tls ? createHttpsServer(tls) : createHttpServer()).on("connect", (request, socket) => {
    tunnels.push(request.headers);
    if (onConnect) return onConnect(socket);
    tunnel(socket, Number(request.url.split(":")[1]), "HTTP/1.1 200 OK\r\n\r\n");
  });
  return { tunnels, address: `127.0.0.1:${await listen(server)}` };
}

/** A proxy by RFC 1928 and 1929 that wants `login`, as "user:password". `tunnels` has each host and port. */
export async function socksProxy(login) {
  const tunnels = [];
  const server = createTcpServer(async (socket) => {
    const next = async () => (await once(socket, "data"))[0];
    await next();
    socket.write(Buffer.from([5, 2]));
    const given = await next();
    const isRight = `${given.subarray(2, 2 + given[1])}:${given.subarray(3 + given[1])}` === login;
    socket.write(Buffer.from([1, isRight ? 0 : 1]));
    if (!isRight) return;
    const request = await next();
    const port = request.readUInt16BE(request.length - 2);
    tunnels.push(`${request[3] === 3 ? request.subarray(5, -2) : request.subarray(4, 8).join(".")}:${port}`);
    tunnel(socket, port, Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
  });
  return { tunnels, address: `127.0.0.1:${await listen(server)}` };
}
