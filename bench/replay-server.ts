// Answers every list with the same prepared body, in a process of its own so that its work is not measured.
import { createHash } from "node:crypto";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

const hex = (seed: number): string => createHash("md5").update(String(seed)).digest("hex");

function row(index: number): object {
  const id = hex(index);
  return {
    id,
    name: `user-${id.slice(8, 18)}`,
    domain_id: hex(-1),
    enabled: index % 10 !== 0,
    description: `Member of team ${index % 40}`,
    email: `user-${index}@example.com`,
    password_expires_at: new Date(Date.UTC(2027, 0, 1) + index * 300_000).toISOString().replace("Z", "000"),
    pwd_status: false,
    pwd_strength: "high",
    last_project_id: hex(-2),
    links: { self: `https://iam.example.com/v3/users/${id}` },
  };
}

const users = Buffer.from(
  JSON.stringify({
    users: Array.from({ length: Number(process.argv[2]) }, (_, index) => row(index)),
    links: { next: null },
  }),
);

const server = createServer((request, response) => {
  const url = `http://${request.headers.host}/v3`;
  const domain = { id: hex(-1), name: "bench" };
  const catalog = [{ type: "identity", name: "iam", endpoints: [{ interface: "public", url }] }];
  // audit_ids marks it as a Keystone.
  const token = {
    audit_ids: ["a"],
    expires_at: "2999-01-01T00:00:00.000000Z",
    user: { id: "u", name: "u", domain },
    domain,
    catalog,
  };
  const version = { id: "v3.14", status: "stable", links: [{ rel: "self", href: url }] };
  const body = request.url?.startsWith("/v3/users")
    ? users
    : JSON.stringify(request.method === "POST" ? { token } : { version });
  const headers = {
    "content-type": "application/json",
    "content-length": Buffer.byteLength(body),
    "x-subject-token": "bench-token",
  };
  request.resume().on("end", () => response.writeHead(request.method === "POST" ? 201 : 200, headers).end(body));
});
server.listen(0, "127.0.0.1", () => console.log((server.address() as AddressInfo).port));
process.stdin.resume().on("end", () => process.exit());
