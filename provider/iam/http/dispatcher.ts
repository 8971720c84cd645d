import { createSecureContext } from "node:tls";
import { Agent, type Dispatcher, EnvHttpProxyAgent, Pool } from "undici";
import { IamError } from "../errors";
import type { Settings } from "../settings";

/** A token travels in a header, has no documented maximum, and can pass Node's limit of 16 KB. */
const MAX_HEADER_BYTES = 256 * 1024;

/** A connection pool of our own, so that the program's global dispatcher stays as it is. */
export function createDispatcher(settings: Settings, timeoutMs: number): Dispatcher {
  const { cacertFile: ca, cert, key, proxy } = settings;
  try {
    if (cert) createSecureContext({ cert, key });
  } catch (error) {
    const problem = `cert and key cannot be used (${(error as NodeJS.ErrnoException).code}).`;
    throw new IamError(
      "INVALID_SETTINGS",
      `${problem} They must be a matching PEM pair, and the key must not be encrypted.`,
    );
  }

  // As in Go, any certificate in the file is trusted, though it be an intermediate one.
  const trust = { ca, allowPartialTrustChain: ca !== undefined };
  // Transport enforces the deadline. These timers close the sockets that an abort does not reach.
  const connect = { ...trust, cert, key, rejectUnauthorized: !settings.insecure, timeout: timeoutMs };
  const limits = { headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: MAX_HEADER_BYTES };
  if (!proxy) return new Agent({ connect, ...limits });
  try {
    return new EnvHttpProxyAgent({
      httpProxy: proxy.url,
      httpsProxy: proxy.url,
      noProxy: proxy.bypass,
      connect,
      requestTls: connect,
      proxyTls: { ...trust, timeout: timeoutMs },
      clientFactory: (origin, options) => new Pool(origin, { ...options, headersTimeout: timeoutMs }),
      ...limits,
    });
  } catch {
    throw new IamError(
      "INVALID_SETTINGS",
      "The proxy's URL cannot be used. Check its scheme, and percent-encode its password.",
    );
  }
}
