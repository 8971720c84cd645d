import { writeFileSync } from "node:fs";
import * as pulumi from "@pulumi/pulumi";
import { auditUsers, type Exemption, renderReport } from "pulumi-otc-iam";

export = async (): Promise<{ audited: number; exempted: number }> => {
  const audit = await auditUsers({ exemptions: new pulumi.Config().getObject<Exemption[]>("exemptions") });

  // The report is written first, since it is wanted most when the review fails.
  writeFileSync("access-review.html", renderReport(audit, "html"));
  writeFileSync("access-review.csv", renderReport(audit, "csv"));

  if (audit.findings.length > 0) {
    const lines = audit.findings.map(
      ({ userName, rule, message }) => `${JSON.stringify(userName)} (${rule}): ${message}`,
    );
    throw new pulumi.RunError(["The access review failed. See access-review.html.", ...lines].join("\n  "));
  }
  return { audited: audit.users.length, exempted: audit.exempted.length };
};
