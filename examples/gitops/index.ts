// approved.json holds the approved users, their groups and who is an administrator.
// No Pulumi command writes it, so only a commit approves.
// A project that copies this folder needs the packages pulumi-otc-iam, @pulumi/pulumi, typescript@5 and @types/node.
import { rmSync, writeFileSync } from "node:fs";
import * as pulumi from "@pulumi/pulumi";
import { auditUsers, renderReport } from "pulumi-otc-iam";
import { driftOf, formatRoster, readRoster } from "./roster";

const REPORT = "access-review.md";
const PROPOSAL = "proposed.json";

export = async (): Promise<{ approved: string[] }> => {
  // If the audit cannot run, earlier files must not pass for today's.
  for (const path of [REPORT, PROPOSAL]) rmSync(path, { force: true });
  const audit = await auditUsers({ include: ["groups", "roles"] });
  const drift = driftOf(readRoster("approved.json"), audit.users);

  const verdict = drift.length > 0 ? ["# Not approved", "", "```diff", ...drift, "```", "", ""].join("\n") : "";
  writeFileSync(REPORT, verdict + renderReport(audit, "markdown"));
  writeFileSync(PROPOSAL, formatRoster(audit.users));

  if (drift.length > 0) {
    const remedy = `Undo that in IAM, or approve it: copy ${PROPOSAL} to approved.json and commit it.`;
    throw new pulumi.RunError(["The account differs from approved.json.", ...drift, remedy].join("\n"));
  }
  // Resources that are declared here are deployed only for an approved account.
  return { approved: audit.users.map(({ name }) => name) };
};
