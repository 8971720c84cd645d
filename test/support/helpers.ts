import { IamError } from "../../sdk";

export const DAY = 86_400_000;
export const inDays = (days, from = Date.now()) => new Date(Math.floor(from / 1000) * 1000 + days * DAY);

export async function failureOf(promise) {
  const error = await promise.then(
    (value) => new Error(`Expected a failure, got ${JSON.stringify(value).slice(0, 200)}`),
    (thrown) => thrown,
  );
  if (!(error instanceof IamError)) throw error;
  return error;
}

export const signIns = (iam) => iam.requests.filter(({ method }) => method === "POST");
export const listings = (iam) => iam.requests.filter(({ path }) => path === "/v3/users");

/** A context whose log can be read. */
export function recordingContext(config = {}) {
  const lines = { debug: [], info: [], warn: [] };
  const log = Object.fromEntries(Object.keys(lines).map((level) => [level, (line) => lines[level].push(line)]));
  return { config, log, lines };
}
