import { createSecureContext } from "node:tls";
import type * as undici from "undici";
import { IamError } from "../errors";
import type { Settings } from "../settings";
import { Agent, buildConnector, request } from "./undici";

/** A token travels in a header, has no documented maximum, and can pass Node's limit of 16 KB. */
const MAX_HEADER_BYTES = 256 * 1024;

/** How to reach a server. Certificates are PEM text. */
export type Way = Pick<Settings, "cacertFile" | "cert" | "key" | "insecure" | "proxy">;

export interface Dispatcher {
  request(options: undici.Dispatcher.RequestOptions): Promise<undici.Dispatcher.ResponseData>;
}

/** A connection pool of our own, so that the program's global dispatcher plays no part. The caller sets the deadline. */
export function createDispatcher({ cacertFile: ca, cert, key, insecure, proxy }: Way, timeoutMs: number): Dispatcher {
  assertPair(cert, key);
  // As in Go, any certificate in the file is trusted, though it be an intermediate one.
  const trust = ca === undefined ? undefined : { ca, allowPartialTrustChain: true };
  // This timer closes the sockets that an abort does not reach.
  const direct = buildConnector({ ...trust, cert, key, rejectUnauthorized: !insecure, timeout: timeoutMs });
  const connect = proxy
    ? (require("./tunnel") as typeof import("./tunnel")).throughProxy(direct, { url: new URL(proxy), trust, timeoutMs })
    : direct;
  const agent = new Agent({ connect, headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: MAX_HEADER_BYTES });
  return { request: (options) => request.call(agent, options) };
}

function assertPair(cert: string | undefined, key: string | undefined): void {
  try {
    if (cert) createSecureContext({ cert, key });
  } catch (error) {
    const problem = `cert and key cannot be used (${(error as NodeJS.ErrnoException).code}).`;
    throw new IamError(
      "INVALID_SETTINGS",
      `${problem} They must be a matching PEM pair, and the key must not be encrypted.`,
    );
  }
}
