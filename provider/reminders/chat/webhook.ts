import { readBody } from "../../iam/http/body";
import { createDispatcher, type Dispatcher } from "../../iam/http/dispatcher";
import { ProxyFault, UNTRUSTED } from "../../iam/http/network-errors";
import { proxyFor } from "../../iam/settings/proxy";
import type { Clock } from "../clock";
import { quotingFor } from "../quoting";

const TIMEOUT_MS = 20_000;
const MAX_REPLY_BYTES = 64 * 1024;
const RETRIES = 3;

interface Reply {
  status: number;
  retryAfter: number;
}

/** A chat's incoming webhook, which is reached by the same route as IAM: directly, or through the proxy. */
export class Webhook {
  private readonly url: URL;
  private readonly dispatcher: Dispatcher;

  constructor(
    private readonly webhookUrl: string,
    private readonly clock: Clock,
  ) {
    this.url = new URL(webhookUrl);
    this.dispatcher = createDispatcher({ proxy: proxyFor(this.url.origin) }, TIMEOUT_MS);
  }

  /** Throws unless the chat has taken the post. */
  async post(body: object): Promise<void> {
    let reply = await this.request(body);
    // Chats take about a message a second, and most say how long to wait.
    for (let retries = 0; reply.status === 429 && retries < RETRIES; retries++) {
      await this.clock.sleep(Math.min(reply.retryAfter > 0 ? reply.retryAfter : 2 ** retries, 60) * 1000);
      reply = await this.request(body);
    }
    // A redirect is not followed: a sign-in page would pass for a delivery.
    if (reply.status >= 300) throw new Error(`The webhook answered ${reply.status}. ${remedyOfStatus(reply.status)}`);
  }

  private async request(body: object): Promise<Reply> {
    try {
      const response = await this.dispatcher.request({
        origin: this.url.origin,
        path: this.url.pathname + this.url.search,
        method: "POST",
        headers: { "content-type": "application/json", "user-agent": "pulumi-otc-iam" },
        body: JSON.stringify(body),
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      // The status stands even if the body is cut: a retry would post twice.
      const text = String(await readBody(response, MAX_REPLY_BYTES).catch(() => ""));
      // A Teams connector answers 200 and puts the real status in a sentence. JSON may only be echoing our text.
      const stated = /^[^{]*endpoint returned HTTP error (\d{3})/.exec(text)?.[1];
      return { status: Number(stated ?? response.statusCode), retryAfter: Number(response.headers["retry-after"]) };
    } catch (error) {
      throw this.unreachable(error as Error);
    }
  }

  /** The original is not kept as `cause`, since it may quote the URL. */
  private unreachable(error: Error): Error {
    const links = [error, error.cause, (error.cause as Error | undefined)?.cause] as NodeJS.ErrnoException[];
    const words = links.flatMap((link) => [link?.code, link?.message]).filter((word) => typeof word === "string");
    const cause = quotingFor(this.webhookUrl)(words.join(" "));
    return new Error(`The webhook could not be reached (${cause}). ${remedyOfFault(error, cause)}`);
  }
}

function remedyOfFault(error: Error, cause: string): string {
  if (UNTRUSTED.test(cause)) return "Set NODE_EXTRA_CA_CERTS to a file with the CA that issued the certificate.";
  if (error instanceof ProxyFault) return "Check HTTPS_PROXY, its credentials and NO_PROXY.";
  return "Check webhookUrl, and HTTPS_PROXY if the chat is behind a proxy.";
}

function remedyOfStatus(status: number): string {
  if (status === 429 || status >= 500) return "The chat is busy or down.";
  return "Check webhookUrl and the chat's format.";
}
