import { writeFileSync } from "node:fs";
import { auditUsersOutput, renderReport, UserList } from "pulumi-otc-iam";

// `pulumi up` approves today's users and their groups. Any later difference is drift.
const roster = new UserList("roster", {
  include: ["groups"],
  omitFields: ["email", "links", "lastProjectId", "passwordExpiresAt", "passwordChangeRequired", "passwordStrength"],
});

// A file rather than a stack output, so that a new finding does not count as drift.
auditUsersOutput().apply((audit) => writeFileSync("access-review.md", renderReport(audit, "markdown")));

export const approved = roster.names;
