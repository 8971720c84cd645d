import { IamError } from "../errors";
import { isLoopback } from "./endpoint";

export interface Proxy {
  url: string;
  /** The text of NO_PROXY. */
  bypass: string;
}

export function proxyFor(endpoint: string): Proxy | undefined {
  const variable = (name: string): string => (process.env[name] || process.env[name.toUpperCase()] || "").trim();
  const secure = endpoint.startsWith("https:");
  // Plain http is allowed to loopback because it stays on this machine.
  const address = secure ? variable("https_proxy") : isLoopback(endpoint) ? "" : variable("http_proxy");
  if (address === "") return undefined;
  const url = address.includes("://") ? address : `http://${address}`;
  if (!URL.canParse(url)) {
    throw new IamError(
      "INVALID_SETTINGS",
      `${secure ? "HTTPS_PROXY" : "HTTP_PROXY"} is no URL. Write it like http://proxy.example:3128.`,
    );
  }
  return { url, bypass: variable("no_proxy") };
}
