// What Markdown and the command's table say, before either gives it a form.
import { dateOf, respell } from "../iam/time";
import { changeTables } from "./changes";
import type { Report } from "./report";
import { type Line, scopeOf, showsReading } from "./scope";
import type { Table } from "./table";
import * as tables from "./tables";
import { blindSpotsOf, changesSummaryOf, headlineOf, notComparedIn, verdictOf } from "./verdict";

export interface Outline {
  title: string;
  /** The new administrators, if there are any. Unlike the verdict, it has other people's words. */
  headline: string;
  verdict: string;
  blindSpots: string[];
  scope: Line[][];
  /** Only those that have rows. */
  tables: Table[];
  /** Whether the users are the only table. */
  isPlainList?: boolean;
}

/** The date that the caller gave a function's result, as a sentence to append. */
export function asOfSentence(report: Report, asOf = report.asOf): string {
  return asOf === undefined || showsReading(report) ? "" : ` As of ${dateOf(respell(asOf))}.`;
}

export function outlineOf(report: Report, { listsUsers = true } = {}): Outline {
  const kinds = [
    tables.findingsTable,
    tables.administratorsTable,
    tables.delegationsTable,
    tables.mappingsTable,
    tables.policyTable,
    tables.exemptedTable,
    tables.lapsedTable,
    ...(listsUsers ? [tables.usersTable] : []),
  ];
  const shown = [...changeTables(report), ...kinds.map((kind) => kind(report))].filter(({ rows }) => rows.length > 0);
  return {
    title: report.title,
    headline: headlineOf(report),
    verdict: verdictOf(report) + asOfSentence(report),
    blindSpots: blindSpotsOf(report),
    scope: scopeOf(report),
    tables: shown,
    isPlainList: listsUsers && report.users.length > 0 && shown.length === 1,
  };
}

/** Only what changed, for a report that has `since`. */
export function changesOutlineOf(report: Report): Outline {
  return {
    title: "IAM changes",
    headline: headlineOf(report),
    verdict: changesSummaryOf(report),
    blindSpots: report.parts.flatMap((part) => [...notComparedIn(part), ...(part.scope?.blindSpots ?? [])]),
    scope: scopeOf(report, { namesRules: false }),
    tables: changeTables(report),
  };
}
