import { BlockList, isIP } from "node:net";
import { IamError } from "../errors";
import { isLoopback } from "./endpoint";

const SCHEMES = ["http:", "https:", "socks:", "socks5:", "socks5h:"];

const variable = (name: string): string => (process.env[name.toLowerCase()] || process.env[name] || "").trim();

/** The URL of the proxy that the environment sets for requests to `target`. One that is not used is not judged. */
export function proxyFor(target: string): string | undefined {
  const name = target.startsWith("https:") ? "HTTPS_PROXY" : "HTTP_PROXY";
  const address = variable(name);
  // Plain http is allowed to loopback because it stays on this machine.
  if (address === "" || (name === "HTTP_PROXY" && isLoopback(target))) return undefined;
  const exceptions = variable("NO_PROXY")
    .toLowerCase()
    .split(/[,\s]+/);
  if (exceptions.some((exception) => covers(exception, new URL(target)))) return undefined;

  const url = address.includes("://") ? address : `http://${address}`;
  if (isUsable(url)) return url;
  throw new IamError(
    "INVALID_SETTINGS",
    `${name} is no URL of an http, https or socks5 proxy. Write it like http://proxy.example:3128, and percent-encode its password.`,
  );
}

function isUsable(url: string): boolean {
  try {
    const { protocol, hostname } = new URL(url);
    loginOf(new URL(url));
    return SCHEMES.includes(protocol) && hostname !== "";
  } catch {
    return false;
  }
}

export function loginOf({ username, password }: URL): { user: string; password: string } {
  return { user: decodeURIComponent(username), password: decodeURIComponent(password) };
}

/** An IPv6 address stands in brackets in a URL, and nowhere else. */
export const bareHost = (host: string): string => host.replace(/^\[|\]$/g, "");

export const portOf = ({ port, protocol }: URL): number => Number(port || (protocol === "https:" ? 443 : 80));

/** An entry of NO_PROXY is `*`, a range of addresses, or a host or domain ending with an optional port. */
function covers(entry: string, target: URL): boolean {
  const host = bareHost(target.hostname);
  if (entry.includes("/")) return isInRange(host, entry);
  const [, name = entry, port] = (!isIP(entry) && /^(.+):(\d+)$/.exec(entry)) || [];
  if (port && Number(port) !== portOf(target)) return false;
  const ending = bareHost(name).replace(/^\*?\./, "");
  return ending === "*" || host === ending || (ending !== "" && host.endsWith(`.${ending}`));
}

function isInRange(host: string, range: string): boolean {
  const [, network = "", bits] = /^(.+)\/(\d+)$/.exec(range) ?? [];
  const version = isIP(host);
  if (version === 0 || version !== isIP(network) || Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const addresses = new BlockList();
  addresses.addSubnet(network, Number(bits), family);
  return addresses.check(host, family);
}
