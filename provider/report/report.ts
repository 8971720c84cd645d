// What a report is made from.
import { compare, type DetailedComparison } from "../iam/compare";
import { accountIdOf, mayBeOneAccount } from "../iam/compare/comparable";
import type { DetailedChange } from "../iam/compare/subjects";
import type { AnyResult, AnyUser } from "../iam/schema/any-result";
import type { Delegation } from "../iam/schema/delegation";

/** A row, with the label of the result that it is from. */
export type Labelled<Row> = Row & { account: string };
type RowOf<List extends "findings" | "exempted" | "lapsed"> = Labelled<NonNullable<AnyResult[List]>[number]>;
export type ReportedUser = Labelled<AnyUser>;
export type ReportedFinding = RowOf<"findings"> & Partial<RowOf<"exempted">>;
export type LapsedExemption = RowOf<"lapsed">;

export interface Part extends AnyResult {
  account: string;
  /** With the earlier result, if that is of this account. */
  comparison?: DetailedComparison;
}

export interface ReportOptions {
  title?: string;
  asOf?: string;
  since?: AnyResult;
  /** The results come from files, so one that does not say when it was read may be of any age. */
  isSaved?: boolean;
}

export interface Report extends ReportOptions {
  title: string;
  parts: Part[];
  /** Whether rows name their account. */
  isCombined: boolean;
  users: ReportedUser[];
  /** Administrators first. */
  delegations: Labelled<Delegation>[];
  /** Undefined if nothing was audited. */
  findings?: ReportedFinding[];
  exempted: ReportedFinding[];
  lapsed: LapsedExemption[];
  changes: Labelled<DetailedChange>[];
}

export function reportOf(given: AnyResult | AnyResult[], options: ReportOptions = {}): Report {
  const results = [given].flat();
  const names = results.map(accountOf);
  // Two results of one account stay apart.
  const labelAt = (name: string | undefined, index: number): string =>
    name && names.indexOf(name) === names.lastIndexOf(name) ? name : `${name ?? "Result"} (${index + 1})`;
  const comparisons = options.since ? comparisonsWith(options.since, results) : [];
  const parts = results.map((result, index) => ({
    ...result,
    account: labelAt(names[index], index),
    comparison: comparisons[index],
  }));
  const gather = <Row>(rowsOf: (part: Part) => Row[] | undefined): Labelled<Row>[] =>
    parts.flatMap((part) => (rowsOf(part) ?? []).map((row) => ({ ...row, account: part.account })));
  const isAudit = parts.some(({ findings }) => findings);
  const subject = parts.some(({ users }) => users) ? "users" : "delegations";
  return {
    ...options,
    title: options.title ?? (isAudit ? "IAM access review" : `IAM ${subject}`),
    parts,
    isCombined: Array.isArray(given),
    users: gather(usersOf),
    delegations: gather(({ delegations }) => delegations).sort((a, b) => +b.isAdmin - +a.isAdmin),
    findings: isAudit ? gather(({ findings }) => findings) : undefined,
    exempted: gather(({ exempted }) => exempted),
    lapsed: gather(({ lapsed }) => lapsed),
    changes: gather(({ comparison }) => comparison?.changes),
  };
}

/** An expiry that the server does not know is shown as any other fact that is absent. */
function usersOf({ users, evidence }: Part): AnyUser[] | undefined {
  const unknown = new Set(evidence?.unknownExpiry);
  return users?.map((user) => (unknown.has(user.id) ? { ...user, passwordExpiresAt: undefined } : user));
}

/** Compares the results of the earlier one's account and kind. If there is none, comparing the first says why. */
function comparisonsWith(earlier: AnyResult, results: AnyResult[]): (DetailedComparison | undefined)[] {
  const fits = (result: AnyResult): boolean => !result.users === !earlier.users && mayBeOneAccount(earlier, result);
  if (!results.some(fits)) return [compare(earlier, results[0]!)];
  return results.map((result) => (fits(result) ? compare(earlier, result) : undefined));
}

const accountOf = (result: AnyResult): string | undefined =>
  result.scope?.accountName ?? accountIdOf(result) ?? result.scope?.endpoint;

/** Keeps an id or name apart from the same in another result, and a user's from a delegation's. */
export const keyOf = (account: string, id: string, kind = ""): string => `${account}\0${kind}\0${id}`;
