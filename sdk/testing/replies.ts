import type { FakeReply } from "./types";

export function failure(status: number, message: string): FakeReply {
  return { status, body: { error: { code: status, message } } };
}

export function codedFailure(status: number, code: string, message: string): FakeReply {
  return { status, body: { error_code: code, error_msg: message } };
}

/** The list's spelling: UTC with microseconds and no zone. */
export function wireTime(time: Date | string | null | undefined): string | null {
  return typeof time === "object" && time ? time.toISOString().replace("Z", "000") : (time ?? null);
}

export const ok = (body: object): FakeReply => ({ status: 200, body });
export const NOT_FOUND = codedFailure(404, "IAM.0004", "Could not find the requested resource.");
export const BAD_PARAMETER = codedFailure(400, "IAM.0007", "A request parameter is not valid.");
