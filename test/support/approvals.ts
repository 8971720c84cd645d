// Approving an account as a user would, and seeing what a change does to the gate and to a comparison.
import { auditUsers } from "../../provider/iam/audit";
import { compareResults } from "../../provider/iam/compare";
import { recordingContext } from "./helpers";

export const ADMINISTRATORS = { administrator: true, delegatedAdministrator: true };

export const approvalOf = ({ userName: name, userId, kind, rule, fingerprint }) => ({
  name,
  userId,
  kind,
  rule,
  fingerprint,
  reason: "Known",
});

/** An audit as it comes back from a file, with its warnings. */
export async function review({ connection }, args = {}) {
  const context = recordingContext();
  const result = await auditUsers({ rules: ADMINISTRATORS, ...args, connection }, context);
  return { ...JSON.parse(JSON.stringify(result)), warnings: context.lines.warn };
}

/** Approves all of today's findings. The function that it returns reviews the account again. */
export async function approve(server, args = {}) {
  const before = await review(server, { includeAll: true, ...args });
  const exemptions = before.findings.map(approvalOf);
  return async (laterArgs = {}) => {
    const after = await review(server, { includeAll: true, ...args, exemptions, ...laterArgs });
    const comparison = compareResults(before, after);
    const lineOf = ({ name, message }) => `${name}: ${message}`;
    return {
      ...comparison,
      before,
      after,
      warnings: after.warnings,
      unapproved: [...new Set(after.findings.map(({ userName }) => userName))],
      gains: comparison.changes.filter(({ isGain }) => isGain).map(lineOf),
      others: comparison.changes.filter(({ isGain }) => !isGain).map(lineOf),
    };
  };
}
