import { reports } from "./lazy";
import type { AuditUsersResult, GetUsersResult } from "./types";

/** The formats of `renderReport`. */
export type ReportFormat = "markdown" | "csv" | "html";

/** Options of `renderReport`. */
export interface ReportOptions {
  /** The day on which the HTML page's timeline starts. The default is today. The other formats do not use the clock. */
  asOf?: Date | string;
}

/**
 * Renders the result of `getUsers` or `auditUsers`: Markdown for a pull request or job summary, CSV for a spreadsheet,
 * or one self-contained HTML page. Names and descriptions stay text in each.
 *
 * @example
 * writeFileSync("access-review.html", renderReport(await auditUsers(), "html"));
 */
export function renderReport(
  result: GetUsersResult | (Pick<AuditUsersResult, "users"> & Partial<AuditUsersResult>),
  format: ReportFormat,
  options?: ReportOptions,
): string {
  return reports().render({ result, format, options });
}
