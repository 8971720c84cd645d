import { KINDS } from "../iam/delegations/read";
import { indexBy } from "../iam/index-by";
import type { Change } from "../iam/schema/comparison";
import { keyOf, type Report } from "./report";

/** `ifAbsent` stands where a row has no value, so that an unknown fact does not read as "no". */
export type Column<Row> = [heading: string, cell: (row: Row) => string | undefined, ifAbsent?: string, isNote?: true];

/** A column of long text. A page has no room for it beside the others, and puts it below them. */
export const note = <Row>(heading: string, cell: Column<Row>[1]): Column<Row> => [heading, cell, "", true];

/** Plain text. Each format escapes it in its own way. */
export interface Table {
  title: string;
  headings: string[];
  rows: string[][];
  /** Whether each column is a `note`. */
  isNote: boolean[];
}

/** A column that no row has a value for is left out. */
export function tableOf<Row extends { account: string }>(
  report: Report,
  title: string,
  rows: Row[],
  all: Column<Row>[],
): Table {
  const account: Column<Row>[] = report.isCombined ? [["Account", (row) => row.account]] : [];
  const columns = [...account, ...all].filter(([, cell]) => rows.some((row) => cell(row) !== undefined));
  return {
    title,
    headings: columns.map(([heading]) => heading),
    isNote: columns.map(([, , , isNote = false]) => isNote),
    rows: rows.map((row) => columns.map(([, cell, ifAbsent = ""]) => cell(row) ?? ifAbsent)),
  };
}

/** A user, a delegation or the account. */
export type Subject = Pick<Change, "kind" | "id" | "name"> & { account: string };

/** Whom each row is about: the name, the kind unless all are users, and the id where a name belongs to several. */
export function subjectColumns<Row>(report: Report, rows: Row[], subjectOf: (row: Row) => Subject): Column<Row>[] {
  const subjects = rows.map(subjectOf);
  const nameKey = ({ account, name, kind }: Subject): string => keyOf(account, name, kind);
  const namesakes = indexBy<Subject>([...report.users, ...report.delegations, ...subjects], nameKey);
  const shared = new Set(
    [...namesakes].flatMap(([key, some]) => (some.some(({ id }) => id !== some[0]!.id) ? key : [])),
  );
  const sharesName = (subject: Subject): boolean => shared.has(nameKey(subject));
  const allAreUsers = subjects.every(({ kind }) => !kind);
  const column = (heading: string, cell: (subject: Subject) => string | undefined, ifAbsent?: string): Column<Row> => [
    heading,
    (row) => cell(subjectOf(row)),
    ifAbsent,
  ];
  return [
    column(allAreUsers ? "User" : "Name", ({ name }) => name),
    column("Kind", ({ kind }) => kind && KINDS[kind], "User"),
    column(allAreUsers ? "User id" : "Id", (subject) => (sharesName(subject) ? subject.id : undefined)),
  ];
}
