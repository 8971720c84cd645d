import type { Context } from "../context";
import { IamError } from "../errors";
import type { Connection, ConnectionKey } from "../schema/connection";
import { quote } from "../text";
import { cloudsFileLocations, cloudSource } from "./clouds-yaml";
import { isLoopback } from "./endpoint";
import { environmentSource, VARIABLES } from "./environment";
import { readTextFile } from "./files";
import { Account } from "./merge";
import { type Method, missingFor } from "./methods";
import { type Source, tidy } from "./source";
import { configSources, NAMESPACES } from "./stack-config";

/** One account's complete settings, with files read into their keys. */
export interface Settings extends Connection {
  endpoint: string;
  method: Method["name"];
  proxy?: { url: string; bypass: string };
}

export function resolveSettings(connection: Connection, context: Context): Settings {
  const account = gather(connection, context);
  const { endpoint, method, settings } = account;
  const missing = missingSettings(account);
  if (!endpoint || !method || missing.length > 0) {
    const places = `connection, the stack config (${NAMESPACES.join(":, ")}:), the OS_* variables and ${cloudsFileLocations()}`;
    throw new IamError(
      "MISSING_SETTINGS",
      `Cannot sign in to IAM. Missing: ${missing.join("; ")}.\nFound: ${account.findings.join("; ") || "nothing"}.\nLooked in: ${places}.`,
    );
  }
  for (const source of account.unusedAgencies) {
    context.log.warn(
      `The agency in ${source} is not assumed: the credentials are complete without it. Set it beside them.`,
    );
  }
  if (endpoint.startsWith("http:") && !isLoopback(endpoint) && !settings.insecure) {
    const problem = `${endpoint} is plain http, which would expose the credentials.`;
    throw new IamError("INVALID_SETTINGS", `${problem} Use https, or set insecure to accept that.`);
  }

  const resolved: Settings = { ...settings, endpoint, method: method.name, proxy: proxyFor(endpoint) };
  for (const key of ["cacertFile", "cert", "key"] as const) resolved[key] = readPem(key, settings[key]);
  if (method.name === "oidc") resolved.idToken ??= readIdToken(settings.idTokenFile!);
  for (const key of ["token", "accessKey", "securityToken", "identityProvider", "domainId"] as const) {
    if (/[^\x20-\x7e]/.test(resolved[key] ?? "")) {
      throw new IamError("INVALID_SETTINGS", `${key} holds a line break or a character outside ASCII. Copy it again.`);
    }
  }
  return resolved;
}

function gather(connection: Connection, context: Context): Account {
  const tidied = Object.entries(connection).map(([key, value]) => [
    key,
    typeof value === "string" ? tidy(key, value) : value,
  ]);
  const inline: Source = {
    name: "connection",
    settings: Object.fromEntries(tidied) as Connection,
    regionIsEndpoint: true,
  };
  const account = new Account();
  let cloud: string | undefined;
  for (const source of [inline, ...configSources(context.config), environmentSource()]) {
    account.offer(source);
    // An entry ranks right behind the source that names it.
    if (cloud === account.settings.cloud) continue;
    cloud = account.settings.cloud;
    account.offer(cloudSource(cloud, account.settings.region)!);
  }
  // As in the openstack CLI, a file's only entry needs no name. Whole credentials from elsewhere are not sent there.
  const onlyEntry =
    cloud === undefined && !account.hasCredentials ? cloudSource(undefined, account.settings.region) : undefined;
  if (onlyEntry) account.offer(onlyEntry);
  return account;
}

function missingSettings({ endpoint, method, settings }: Account): string[] {
  const groups = method ? missingFor(method, settings) : [];
  if (settings.agencyName && !settings.agencyDomainName) groups.push(["agencyDomainName"]);
  if (settings.agencyDomainName && !settings.agencyName) groups.push(["agencyName"]);
  if (settings.key && !settings.cert) groups.push(["cert"]);
  if (settings.cert && !settings.key) groups.push(["key"]);
  const spell = (key: ConnectionKey): string => `${key} (${VARIABLES[key][0]})`;
  return [
    ...(endpoint ? [] : [`${spell("authUrl")}, or a ${spell("region")} of eu-de, eu-nl or eu-ch2`]),
    ...(method
      ? []
      : [
          `credentials, such as ${spell("accessKey")} with ${spell("secretKey")}, ${spell("userName")} with ${spell("password")}, ${spell("token")} or ${spell("cloud")}`,
        ]),
    ...groups.map((group) => group.slice(0, 2).map(spell).join(" or ")),
  ];
}

function readPem(key: ConnectionKey, value: string | undefined): string | undefined {
  if (value === undefined || value.includes("-----BEGIN")) return value;
  // What was meant as a private key is not quoted, even when it is taken for a path.
  const label = key === "key" ? "The file that key names" : `The ${key} ${quote(value)}`;
  const pem = readTextFile(value, label);
  if (!pem.includes("-----BEGIN"))
    throw new IamError("INVALID_SETTINGS", `${label} is not in PEM format. Convert it with openssl.`);
  return pem;
}

function readIdToken(path: string): string {
  const label = path.startsWith("eyJ")
    ? "idTokenFile, which looks like a token meant for idToken,"
    : `The idTokenFile ${quote(path)}`;
  const token = readTextFile(path, label).trim();
  if (token === "") throw new IamError("INVALID_SETTINGS", `${label} is empty. Write the ID token to it first.`);
  return token;
}

function proxyFor(endpoint: string): Settings["proxy"] {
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
