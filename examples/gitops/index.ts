// approved.json holds the approved users and delegations, and what they may do.
// No Pulumi command writes it, so only a commit approves.
import { rmSync, writeFileSync } from "node:fs";
import * as pulumi from "@pulumi/pulumi";
import { auditUsers, type Change, renderReport } from "pulumi-otc-iam";
import { compareRosters, failure, formatRoster, readRoster, rosterOf, visible } from "./roster";

const REPORT = "access-review.md";
const PROPOSAL = "proposed.json";

/** A line of a diff: `+` for a gain of access, and `-` for any other change. */
const lineOf = ({ isGain, kind, name, message }: Change): string =>
  visible(`${isGain ? "+" : "-"} ${kind ? `${kind} ` : ""}${JSON.stringify(name)}: ${message}`);

export = async (): Promise<{ approved: string[] }> => {
  // If the audit cannot run, earlier files must not pass for today's.
  for (const path of [REPORT, PROPOSAL]) rmSync(path, { force: true });
  const approved = readRoster("approved.json");
  // A file without delegations is from a stack whose credentials may not be allowed to read them.
  const audit = await auditUsers(approved.delegations ? { includeAll: true } : { include: ["groups", "roles"] });
  const today = rosterOf(audit);
  const { changes, gaps } = compareRosters(approved, today);
  for (const gap of gaps) await pulumi.log.warn(visible(gap));

  const drift = changes.map(lineOf);
  const block = (lines: string[]): string => ["```diff", ...lines, "```"].join("\n");
  const verdict = drift.length > 0 ? ["# Not approved", block(drift)] : [];
  const unseen = gaps.length > 0 ? ["# Not compared", block(gaps.map(visible))] : [];
  writeFileSync(REPORT, [...verdict, ...unseen, renderReport(audit, "markdown")].join("\n\n"));
  writeFileSync(PROPOSAL, formatRoster(today, changes.filter(({ change }) => change === "changed").map(lineOf)));

  if (drift.length > 0) {
    const remedy = `Undo that in IAM, or approve it: copy ${PROPOSAL} to approved.json and commit it.`;
    throw failure(["The account differs from approved.json.", ...drift, remedy].join("\n"));
  }
  // Resources that are declared here are deployed only for an approved account.
  return { approved: audit.users.map(({ name }) => name) };
};
