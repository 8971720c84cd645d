import { rmSync, writeFileSync } from "node:fs";
import * as pulumi from "@pulumi/pulumi";
import { type AuditRules, auditUsers, type Exemption, renderReport } from "pulumi-otc-iam";

const FORMATS = ["html", "csv"] as const;

export = async (): Promise<{ audited: number; exempted: number }> => {
  // If the audit cannot run, an earlier report must not pass for today's.
  for (const format of FORMATS) rmSync(`access-review.${format}`, { force: true });
  const config = new pulumi.Config();
  const audit = await auditUsers({
    rules: config.getObject<AuditRules>("rules"),
    // Every administrator is a finding, until an exemption approves that person.
    extraRules: { administrator: true },
    exemptions: config.getObject<Exemption[]>("exemptions"),
  });

  // The report is written first, since it is wanted most when the review fails.
  for (const format of FORMATS) writeFileSync(`access-review.${format}`, renderReport(audit, format));

  if (audit.findings.length > 0) {
    const lines = audit.findings.map(
      ({ userName, rule, message }) => `${JSON.stringify(userName)} (${rule}): ${message}`,
    );
    throw new pulumi.RunError(["The access review failed. See access-review.html.", ...lines].join("\n  "));
  }
  return { audited: audit.users.length, exempted: audit.exempted.length };
};
