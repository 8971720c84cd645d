import { IamError } from "../errors";
import { baseUrl, isLoopback } from "./endpoint";
import type { CompleteAccount } from "./missing";
import { proxyFor } from "./proxy";

/** Where requests go, and by which way. */
export interface Route {
  /** Where to sign in. */
  endpoint: string;
  /** Where to read, if elsewhere. */
  identityEndpoint?: string;
  /** The URLs of the proxies that lead to those two. */
  proxy?: string;
  identityProxy?: string;
}

export function routeOf(account: CompleteAccount): Route {
  const { endpoint, settings } = account;
  const source = account.sourceOf("identityEndpoint");
  const label = source?.places?.identityEndpoint ?? `identityEndpoint in ${source?.name}`;
  const identityEndpoint = settings.identityEndpoint && baseUrl(settings.identityEndpoint, label);
  for (const url of [endpoint, identityEndpoint]) {
    if (url?.startsWith("http:") && !isLoopback(url) && !settings.insecure) {
      const problem = `${url} is plain http, which would expose the credentials.`;
      throw new IamError("INVALID_SETTINGS", `${problem} Use https, or set insecure to accept that.`);
    }
  }
  const identityProxy = identityEndpoint && proxyFor(identityEndpoint);
  return { endpoint, identityEndpoint, proxy: proxyFor(endpoint), identityProxy };
}
