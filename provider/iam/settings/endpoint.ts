import { IamError } from "../errors";
import type { Source } from "./source";

const REGIONS = new Map([
  ["eu-de", "https://iam.eu-de.otc.t-systems.com"],
  ["eu-nl", "https://iam.eu-nl.otc.t-systems.com"],
  ["eu-ch2", "https://iam-pub.eu-ch2.sc.otc.t-systems.com"],
]);

export function regionEndpoint(region: string | undefined): string | undefined {
  return region === undefined ? undefined : REGIONS.get(region);
}

export function endpointOf({ name, settings, regionIsEndpoint }: Source): string | undefined {
  if (settings.authUrl) return baseUrl(settings.authUrl, `authUrl in ${name}`);
  return regionIsEndpoint ? regionEndpoint(settings.region) : undefined;
}

/** The URL that `/v3/…` and `/v3.0/…` hang off, in one spelling, so that two sources can be compared. */
export function baseUrl(text: string, label: string): string {
  const invalid = (problem: string): IamError => new IamError("INVALID_SETTINGS", `${label} ${problem}`);
  if (/[{}]/.test(text)) throw invalid("holds a placeholder in braces. Write the URL out.");
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash) {
    throw invalid(`must be an https URL without a user, password or query, such as ${regionEndpoint("eu-de")}/v3.`);
  }
  if (/\/v2(\.0)?\/*$/.test(url.pathname)) throw invalid("is for version 2 of the API. End it with /v3 instead.");
  return url.origin + url.pathname.replace(/\/*(\/v3(\.0)?)?\/*$/, "");
}

export function isOpenTelekomCloud(endpoint: string): boolean {
  return new URL(endpoint).hostname.endsWith(".otc.t-systems.com");
}

export function isLoopback(endpoint: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(endpoint).hostname);
}
