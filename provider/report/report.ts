// What a report is made from.
import { z } from "zod";
import { auditResultSchema } from "../iam/schema/audit";
import { userSchema } from "../iam/schema/user";

/** The result of `getUsers` or of `auditUsers`. */
export const resultSchema = auditResultSchema
  .partial({ findings: true, exempted: true, rules: true })
  .extend({ users: z.array(userSchema.partial({ passwordExpiresAt: true })) });
export type Result = z.output<typeof resultSchema>;

/** A user or a finding, with the label of the result that it is from. */
type Labelled<Row> = Row & { account: string };
export type ReportedUser = Labelled<Result["users"][number]>;
export type ReportedFinding = Labelled<NonNullable<Result["findings"]>[number] & { reason?: string; until?: string }>;

export interface Part extends Result {
  account: string;
}

export interface Report {
  title: string;
  /** Set if the caller gave a date. */
  asOf?: number;
  parts: Part[];
  /** Whether rows name their account. */
  isCombined: boolean;
  users: ReportedUser[];
  /** Undefined if nothing was audited. */
  findings?: ReportedFinding[];
  exempted: ReportedFinding[];
}

export function reportOf(given: Result | Result[], { title, asOf }: Partial<Pick<Report, "title" | "asOf">>): Report {
  const results = [given].flat();
  const names = results.map(accountOf);
  // Two results of one account stay apart.
  const labelAt = (name: string | undefined, index: number): string =>
    name && names.indexOf(name) === names.lastIndexOf(name) ? name : `${name ?? "Result"} (${index + 1})`;
  const parts = results.map((result, index) => ({ ...result, account: labelAt(names[index], index) }));
  const gather = <Row>(rowsOf: (part: Part) => Row[] | undefined): Labelled<Row>[] =>
    parts.flatMap((part) => (rowsOf(part) ?? []).map((row) => ({ ...row, account: part.account })));
  const isAudit = parts.some(({ findings }) => findings);
  return {
    title: title ?? (isAudit ? "IAM access review" : "IAM users"),
    asOf,
    parts,
    isCombined: Array.isArray(given),
    users: gather(({ users }) => users),
    findings: isAudit ? gather(({ findings }) => findings) : undefined,
    exempted: gather(({ exempted }) => exempted),
  };
}

/** A plain list has no scope, so it goes by the one domain that its users are in. */
function accountOf({ scope, users }: Result): string | undefined {
  if (scope) return scope.accountName ?? scope.accountId ?? scope.endpoint;
  const [domain, ...others] = new Set(users.map(({ domainId }) => domainId));
  return others.length === 0 ? domain : undefined;
}

/** Keeps a user's id or name apart from the same in another result. */
export const keyOf = (account: string, user: string): string => `${account}\0${user}`;
