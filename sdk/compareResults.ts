import { comparison } from "./lazy";
import type { AnyResult } from "./renderReport";
import type { CompareResultsResult } from "./types";

/**
 * Says what changed from one list, audit or set of delegations to a later one, with the gains of access first. It
 * makes no request. To see every gain, read both with `includeAll`.
 * Results of different accounts or filters are an `IamError`.
 *
 * @example
 * const { changes } = compareResults(JSON.parse(readFileSync("last-quarter.json", "utf8")), await auditUsers({ includeAll: true }));
 */
export function compareResults(before: AnyResult, after: AnyResult): CompareResultsResult {
  return comparison().compareResults(before, after);
}
