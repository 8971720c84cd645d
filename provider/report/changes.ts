// The tables of what changed since an earlier result.
import type { Report } from "./report";
import { subjectColumns, type Table, tableOf } from "./table";

export function changeTables(report: Report): Table[] {
  if (report.changes.length === 0) return [];
  const table = (title: string, isGain: boolean): Table => {
    const rows = report.changes.filter((change) => change.isGain === isGain);
    // A user who was deleted and made again is in both tables, under one name.
    const subject = subjectColumns(report, report.changes, (change) => change);
    return tableOf(report, title, rows, [...subject, ["Change", ({ message }) => message]]);
  };
  return [table("Gains of access", true), table("Other changes", false)].filter(({ rows }) => rows.length > 0);
}
