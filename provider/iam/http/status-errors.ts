import { IamError, type IamErrorCode } from "../errors";
import { isRecord } from "../schema/validate";
import { parseJson } from "./body";
import type { Redactor } from "./redactor";
import type { Reply, Request } from "./request";

const TRY_LATER = "Try again later, or raise maxRetries. If it lasts, tell the cloud's operator.";
const CHECK_URL = "Check that authUrl names the IAM or Keystone v3 endpoint.";

const BY_STATUS: Record<number, [IamErrorCode, string]> = {
  400: ["BAD_REQUEST", "Check the filters and the connection settings."],
  404: ["NOT_FOUND", CHECK_URL],
  405: ["METHOD_NOT_ALLOWED", CHECK_URL],
  413: ["REQUEST_TOO_LARGE", "Check for an overlong filter or token."],
  429: ["RATE_LIMITED", "Try again later, run fewer stacks at once, or raise maxRetries."],
  500: ["SERVER_ERROR", TRY_LATER],
  502: ["UNAVAILABLE", TRY_LATER],
  503: ["UNAVAILABLE", TRY_LATER],
  504: ["UNAVAILABLE", TRY_LATER],
};

/** Faults of the credential itself. Open Telekom Cloud reports most of them with a status other than 401. */
const CREDENTIAL_FAULTS = new Map([
  ["IAM.0080", "Enable the user."],
  ["IAM.0081", "Give the user programmatic access."],
  ["IAM.0082", "Enable the user."],
  ...["1061", "1104", "1105", "1106", "1107", "1108"].map((code): [string, string] => [`IAM.${code}`, ""]),
]);

/** No other credential or new token gets past a lock, and each try may prolong it. */
export class LockedError extends IamError {}
const LOCKED =
  "The user is locked after failed sign-ins. Wait for the lock to end, which takes 15 to 30 minutes on Open Telekom Cloud.";

// A real refusal often has the words and no code.
const isLocked = ({ code, message = "" }: ServerWords): boolean =>
  code === "IAM.0061" || /account is locked/i.test(message);

/** Anything else in that place is free text, which may name someone. */
const SERVER_CODE = /^(IAM|APIGW?)\.\d{4}$/;

const MAX_CLOCK_SKEW_MS = 15 * 60_000;

export interface Refusal extends Pick<Reply, "label" | "status" | "requestId"> {
  body: string;
  header(name: string): string | undefined;
  attempts: number;
  /** Where the credentials came from. */
  origin: string;
  /** A wait that the server asks for, and that is too long. */
  refusedWaitMs?: number;
}

export function statusError(refusal: Refusal, request: Request, redactor: Redactor): IamError {
  const said = serverWords(refusal.body);
  const [code, remedy] = diagnose(refusal, said, request);
  // Double quotes mark where the server's words end.
  const words = redactor.quote([said.code, said.message].filter(Boolean).join(" ")).replaceAll('"', "'");
  const requestId = refusal.requestId ?? (said.requestId && redactor.quote(said.requestId));
  const location = code === "REDIRECT" && refusal.header("location");
  const message = [
    `${refusal.label} answered ${refusal.status}${words ? `: "${words}"` : ""}.`,
    refusal.attempts > 1 && `That was attempt ${refusal.attempts}.`,
    code === "UNAUTHORIZED" && `The sign-in used ${refusal.origin}.`,
    code === "UNAUTHORIZED" && remedy === request.ifRefused && request.refusalHint,
    code === "FORBIDDEN" && request.caller && `The request used ${request.caller}.`,
    location && `It points to ${redactor.quote(location.replace(/[?#].*|(?<=\/\/)[^/]*@/g, ""))}.`,
    refusal.status === 403 && /^\s*</.test(refusal.body) && "A firewall or proxy may have sent it rather than IAM.",
    remedy,
    requestId && `(request ${requestId})`,
  ];
  const permission = code === "FORBIDDEN" ? request.permission : undefined;
  return new (isLocked(said) ? LockedError : IamError)(code, message.filter(Boolean).join(" "), {
    status: refusal.status,
    requestId,
    permission,
    serverCode: SERVER_CODE.test(said.code ?? "") ? said.code : undefined,
    remedy,
  });
}

function diagnose(
  { status, header, refusedWaitMs }: Refusal,
  said: ServerWords,
  request: Request,
): [IamErrorCode, string] {
  if (status === 401 && /signature/i.test(said.message ?? "")) {
    const skew = Math.abs(Date.parse(header("date") ?? "") - Date.now());
    if (/signature expired/i.test(said.message ?? "") || skew > MAX_CLOCK_SKEW_MS) {
      return [
        "CLOCK_SKEW",
        "This machine's clock is more than 15 minutes off the server's. Set it, for instance by NTP.",
      ];
    }
  }
  if (isLocked(said)) return ["UNAUTHORIZED", LOCKED];
  const fault = CREDENTIAL_FAULTS.get(said.code ?? "");
  const isRefusal = status === 401 || (said.code !== undefined && said.code === request.refusalCode);
  if (isRefusal || fault !== undefined)
    return ["UNAUTHORIZED", fault || (request.ifRefused ?? "Check the credentials.")];
  if (status === 403)
    return ["FORBIDDEN", request.ifForbidden ?? "Check the scope, and that the user may sign in to it."];
  if (status === 404 && request.ifNotFound) return ["NOT_FOUND", request.ifNotFound];
  if (status >= 300 && status < 400) {
    return [
      "REDIRECT",
      "Redirects are not followed, since they would carry the credentials. Set authUrl to the final address.",
    ];
  }
  const [code, remedy] = BY_STATUS[status] ?? (status >= 500 ? BY_STATUS[500]! : ["UNEXPECTED_STATUS", CHECK_URL]);
  return [
    code,
    refusedWaitMs ? `It asks for a wait of ${Math.round(refusedWaitMs / 1000)} s. Try again after that.` : remedy,
  ];
}

interface ServerWords {
  code?: string;
  message?: string;
  requestId?: string;
}

/** Keystone, IAM and the gateway before it each have an error format of their own. */
function serverWords(body: string): ServerWords {
  let json: unknown;
  try {
    json = parseJson(body);
  } catch {
    // Markup and broken JSON can escape an echoed secret in more ways than can be hidden.
    return { message: /^\s*[<{[]/.test(body) ? "(a page that is not JSON)" : body };
  }
  if (!isRecord(json)) return {};
  const fields = { ...json, ...(isRecord(json.error) ? json.error : {}) };
  const first = (...keys: string[]): string | undefined =>
    keys.map((key) => fields[key]).find((value) => typeof value === "string");
  return {
    code: first("error_code", "code"),
    message: first("error_msg", "message", "error"),
    requestId: first("request_id"),
  };
}
