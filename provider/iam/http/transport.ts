import { setTimeout as sleep } from "node:timers/promises";
import { errorWithRemedy, hasCode, IamError } from "../errors";
import { SECRET_KEYS } from "../schema/connection";
import type { Settings } from "../settings";
import { loginOf } from "../settings/proxy";
import { backoffMs, MAX_WAIT_MS, retryAfterMs, throttledMs, throttleWindowMs } from "./backoff";
import { MAX_LIST_BYTES, parseJson, readBody, textOf, tooLarge } from "./body";
import { createDispatcher, type Dispatcher } from "./dispatcher";
import { networkError } from "./network-errors";
import { Pace, type Place } from "./pace";
import { Redactor } from "./redactor";
import { encodeQuery, invalidResponse, type Reply, type Request } from "./request";
import { statusError } from "./status-errors";

const MAX_ERROR_BYTES = 64 * 1024;
const LONG_WAIT_MS = 3000;
const RETRIED_STATUSES = [429, 500, 502, 503, 504];

interface RawReply {
  status: number;
  header(name: string): string | undefined;
  /** Undefined if it was past the limit. */
  body: Buffer | undefined;
}

interface Destination {
  base: string;
  dispatcher: Dispatcher;
}

type Attempt = { reply: Reply } | { error: IamError; transient: boolean; waitMs?: number };

/** Sends requests to the configured endpoints and to no other: each ends as JSON or as an IamError, in bounded time. */
export class Transport {
  readonly redactor = new Redactor();
  private readonly forSignIn: Destination;
  private readonly forReading: Destination;
  private readonly timeoutSeconds: number;
  private readonly maxRetries: number;
  private readonly pace = new Pace();

  constructor(private readonly settings: Settings) {
    this.timeoutSeconds = settings.timeoutSeconds ?? 60;
    this.maxRetries = settings.maxRetries ?? 5;
    const { endpoint, identityEndpoint } = settings;
    this.forSignIn = this.destination(endpoint, settings.proxy);
    this.forReading = identityEndpoint ? this.destination(identityEndpoint, settings.identityProxy) : this.forSignIn;
    for (const key of SECRET_KEYS) this.redactor.add(settings[key] as string | undefined);
  }

  private destination(base: string, proxy: string | undefined): Destination {
    this.redactor.add(proxy && loginOf(new URL(proxy)).password);
    return { base, dispatcher: createDispatcher({ ...this.settings, proxy }, this.timeoutSeconds * 1000) };
  }

  async send(request: Request): Promise<Reply> {
    const place: Place = {};
    await this.pace.enter(place, request.skipsQueue);
    try {
      return await this.retrying(request, place);
    } catch (error) {
      // Those who wait would each take as long again to meet the same end.
      if (hasCode(error, "RATE_LIMITED", "TIMEOUT")) this.pace.failWaiting(error);
      throw error;
    } finally {
      this.pace.leave(place);
    }
  }

  private async retrying(request: Request, place: Place): Promise<Reply> {
    for (let retries = 0; ;) {
      await this.pace.afterPause();
      const hadCompany = this.pace.isCrowded;
      const attempt = await this.attempt(request, retries);
      if ("reply" in attempt) {
        this.pace.speedUp();
        return attempt.reply;
      }
      const { error, transient, waitMs } = attempt;
      if (!transient || retries === this.maxRetries) throw error;

      const throttled = error.status === 429;
      // One of too many at once needs no wait and costs no retry: the limit falls until the request goes alone.
      const wasOneTooMany = throttled && waitMs === undefined && (hadCompany || this.pace.isCrowded);
      if (!wasOneTooMany) await this.wait(request, error, retries++, waitMs);
      if (throttled) await this.pace.slowDown(place);
    }
  }

  private wait({ log }: Request, { status }: IamError, retries: number, askedMs?: number): Promise<void> {
    const backoff = status === 429 ? throttledMs(retries) : backoffMs(retries);
    const ms = askedMs === undefined ? backoff : askedMs + backoffMs(0);
    // After a 429 every request waits, not just the one that drew it.
    if (status === 429) this.pace.pause(ms);
    if (ms >= LONG_WAIT_MS) {
      const cause = status ? `answered ${status}` : "dropped the connection";
      log.info(`IAM ${cause}; waiting ${Math.round(ms / 1000)} s before retry ${retries + 1} of ${this.maxRetries}.`);
    }
    return sleep(ms);
  }

  private async attempt(request: Request, retries: number): Promise<Attempt> {
    const query = encodeQuery(request.query);
    const { base, dispatcher } = request.isSignIn ? this.forSignIn : this.forReading;
    const url = new URL(`${base}${request.path}${query && `?${query}`}`);
    const label = `${request.method} ${base}${this.redactor.hide(request.path)}`;
    const started = performance.now();
    const trace = (outcome: string | number): void =>
      request.log.debug(
        `${request.method} ${this.redactor.hide(url.href)} ${outcome} ${Math.round(performance.now() - started)} ms`,
      );

    let raw: RawReply;
    try {
      raw = await this.withDeadline(label, (signal) => this.exchange(dispatcher, request, url, signal));
    } catch (error) {
      const failure =
        error instanceof IamError ? { error, transient: false } : networkError(error, label, this.redactor);
      trace(failure.error.code);
      return failure;
    }
    trace(raw.status);
    return this.interpret(raw, request, label, retries);
  }

  private interpret({ status, header, body }: RawReply, request: Request, label: string, retries: number): Attempt {
    const id = header("x-request-id") ?? header("x-iam-trace-id") ?? header("x-openstack-request-id");
    const head = { label, status, requestId: id && this.redactor.quote(id) };
    if (!isSuccess(status)) {
      const text = body?.toString() ?? "";
      const waitMs =
        retryAfterMs(header("retry-after"), header("date")) ?? (status === 429 ? throttleWindowMs(text) : undefined);
      const refusedWaitMs = waitMs !== undefined && waitMs > MAX_WAIT_MS ? waitMs : undefined;
      const { origin } = this.settings;
      const refusal = { ...head, body: text, header, attempts: retries + 1, origin, refusedWaitMs };
      const transient = RETRIED_STATUSES.includes(status) && !refusedWaitMs;
      return { error: statusError(refusal, request, this.redactor), transient, waitMs };
    }
    if (!body) return { error: tooLarge(label), transient: false };

    const text = textOf(body).trimStart();
    try {
      return {
        reply: { ...head, subjectToken: header("x-subject-token"), json: parseJson(text), bytes: body.length },
      };
    } catch {
      // Without a length or chunks, a cut connection looks like a reply that ends early.
      const wasCut = text === "" || text.startsWith("{");
      return {
        error: invalidResponse(head, wasCut ? "is not a whole JSON document" : "is not JSON"),
        transient: wasCut,
      };
    }
  }

  private async exchange(dispatcher: Dispatcher, request: Request, url: URL, signal: AbortSignal): Promise<RawReply> {
    const { method } = request;
    const body = request.body === undefined ? "" : JSON.stringify(request.body);
    const headers = {
      accept: "application/json",
      "content-type": "application/json;charset=utf8",
      "user-agent": "pulumi-otc-iam",
      ...request.headers,
    };
    request.onSend?.();
    const response = await dispatcher.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      // Proxies rewrite Accept-Encoding, so it stays out of the signature.
      headers: { "accept-encoding": "gzip", ...headers, ...request.authorize?.({ method, url, headers, body }) },
      body: body || null,
      signal,
    });
    const header = (name: string): string | undefined => [response.headers[name]].flat()[0];
    const status = response.statusCode;
    // A refusal stands even if its body is cut: a retry would send a wrong password again.
    return {
      status,
      header,
      body: await (isSuccess(status)
        ? readBody(response, MAX_LIST_BYTES)
        : readBody(response, MAX_ERROR_BYTES).catch(() => undefined)),
    };
  }

  /** undici does not act on an abort while it is still connecting, hence the race. */
  private async withDeadline<T>(label: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        const remedy = "Check the network and HTTPS_PROXY, or raise timeoutSeconds.";
        reject(errorWithRemedy("TIMEOUT", `${label} did not finish within ${this.timeoutSeconds} s.`, remedy));
        controller.abort();
      }, this.timeoutSeconds * 1000);
    });
    try {
      return await Promise.race([deadline, work(controller.signal)]);
    } finally {
      clearTimeout(timer);
    }
  }
}

// 204 and 206 are successes that hold less than the whole answer.
function isSuccess(status: number): boolean {
  return status === 200 || status === 201;
}
