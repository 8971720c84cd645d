import { errorWithRemedy, type IamError, type IamErrorCode } from "../errors";
import type { Redactor } from "./redactor";

/** What went wrong before a proxy had opened its tunnel. */
export class ProxyFault extends Error {
  constructor(cause: unknown) {
    super("at the proxy:", { cause });
  }
}

// undici has no code for a chunked reply that ends early, only the parser's words.
const TRANSIENT =
  /ECONNRESET|EPIPE|EAI_AGAIN|UND_ERR_SOCKET|UND_ERR_RES_CONTENT_LENGTH|Invalid EOF state|Z_BUF_ERROR|it answered 50[234]/;

export const UNTRUSTED = /SELF_SIGNED|UNABLE_TO_(GET|VERIFY)|CERT_UNTRUSTED/;

type Cause = [signs: RegExp, code: IamErrorCode, remedy: string];

const PROXY_CAUSES: Cause[] = [
  [/ENOTFOUND|EAI_AGAIN/, "DNS", "The proxy's name does not resolve. Check HTTPS_PROXY."],
  [UNTRUSTED, "TLS", "The proxy's certificate is not trusted. Set NODE_EXTRA_CA_CERTS to the CA that issued it."],
  [/CERT_/, "TLS", "The proxy's certificate is for another host, or is not valid today. Check HTTPS_PROXY."],
  [/ERR_SSL|ERR_TLS|EPROTO/, "TLS", "The TLS handshake with the proxy failed. Check the scheme of HTTPS_PROXY."],
  [/^/, "NETWORK", "The proxy opened no tunnel. Check HTTPS_PROXY, its credentials and NO_PROXY."],
];

const SERVER_CAUSES: Cause[] = [
  [
    /ENOTFOUND|EAI_AGAIN/,
    "DNS",
    "The host name does not resolve. Check authUrl or region, and HTTPS_PROXY if you need a proxy.",
  ],
  [
    /ALERT_.*CERTIFICATE|ALERT_UNKNOWN_CA|ALERT_HANDSHAKE/,
    "TLS",
    "The server refused the handshake and may want a client certificate. Check cert and key.",
  ],
  [/ALTNAME/, "TLS", "The certificate is for another host. Set authUrl to a name that it lists."],
  [
    /CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/,
    "TLS",
    "The certificate is not valid today. Check this machine's clock and cacertFile, or have it renewed.",
  ],
  [
    /SELF_SIGNED|UNABLE_TO_(GET|VERIFY)|CERT_/,
    "TLS",
    "The certificate is not trusted. Set cacertFile (OS_CACERT) to the CA that issued it.",
  ],
  [/ERR_SSL|ERR_TLS|EPROTO/, "TLS", "The TLS handshake failed. Check the scheme and port of authUrl."],
  [
    /^/,
    "NETWORK",
    "Check the network, authUrl and HTTPS_PROXY, and cert and key if the server wants a client certificate.",
  ],
];

/** The original is not kept as `cause`: undici's errors can hold the bytes that were exchanged. */
export function networkError(
  error: unknown,
  label: string,
  redactor: Redactor,
): { error: IamError; transient: boolean } {
  const parts = [];
  for (
    let link = error as NodeJS.ErrnoException | undefined;
    link && parts.length < 8;
    link = link.cause as typeof link
  ) {
    parts.push(link.code, link.message);
  }
  const description = parts.filter(Boolean).join(" ");
  const causes = error instanceof ProxyFault ? PROXY_CAUSES : SERVER_CAUSES;
  const [, code, remedy] = causes.find(([signs]) => signs.test(description))!;
  return {
    error: errorWithRemedy(code, `${label} failed: ${redactor.quote(description)}.`, remedy),
    transient: TRANSIENT.test(description),
  };
}
