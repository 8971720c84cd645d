import { reports } from "./lazy";
import type { AuditUsersResult, GetUsersResult } from "./types";

/** The formats of `renderReport`. */
export type ReportFormat = "markdown" | "csv" | "html";

/** Options of `renderReport`. */
export interface ReportOptions {
  /** The date that Markdown and HTML carry, and on which the timeline starts. Without it HTML takes today, and Markdown has none. */
  asOf?: Date | string;
  /** The heading of Markdown and HTML. */
  title?: string;
}

/** What a report is made from: the result of `getUsers` or `auditUsers`. */
export type ReportSource = GetUsersResult | (Pick<AuditUsersResult, "users"> & Partial<AuditUsersResult>);

/**
 * Renders the result of `getUsers` or `auditUsers`: Markdown for a pull request or job summary, CSV for a spreadsheet,
 * or one self-contained HTML page. Names and descriptions stay text in each. A list of results gives one report with an
 * account column.
 *
 * @example
 * writeFileSync("access-review.html", renderReport(await auditUsers(), "html"));
 */
export function renderReport(
  result: ReportSource | readonly ReportSource[],
  format: ReportFormat,
  options?: ReportOptions,
): string {
  return reports().render({ result, format, options });
}
