import { rmSync, writeFileSync } from "node:fs";
import * as pulumi from "@pulumi/pulumi";
import {
  type AuditRuleChanges,
  type AuditRules,
  auditUsers,
  type Exemption,
  type Finding,
  renderReport,
} from "pulumi-otc-iam";

const FORMATS = ["html", "csv"] as const;

/** Escapes what could hide text, or drive a terminal or Pulumi's display. YAML reads these escapes back. */
function visible(text: string): string {
  return text.replace(/[\p{C}\p{Zl}\p{Zp}]|<(?=\{%)/gu, (character) => {
    const code = character.codePointAt(0)!.toString(16);
    return code.length > 4 ? `\\U${code.padStart(8, "0")}` : `\\u${code.padStart(4, "0")}`;
  });
}

/** A finding, and the exemption that covers it and nothing else. The audit refuses that until it has a reason. */
function describe({ userName: name, userId, kind, rule, through, fingerprint, message }: Finding): string {
  // A finding whose facts cannot all be read has no fingerprint. Then the names in `through` are all there is.
  const exemption: Exemption = {
    name,
    userId,
    kind,
    rule,
    ...(fingerprint ? { fingerprint } : { through }),
    reason: "",
  };
  const subject = kind ? `${kind} ${JSON.stringify(name)}` : JSON.stringify(name);
  return [`  ${subject} (${rule}): ${message}`, `    - ${JSON.stringify(exemption)}`].map(visible).join("\n");
}

export = async (): Promise<{ audited: number; exempted: number }> => {
  // If the audit cannot run, an earlier report must not pass for today's.
  for (const format of FORMATS) rmSync(`access-review.${format}`, { force: true });
  const config = new pulumi.Config();
  const audit = await auditUsers({
    rules: config.getObject<AuditRules>("rules"),
    extraRules: {
      // Every user and every delegation that administers is a finding, until an exemption approves it.
      administrator: true,
      delegatedAdministrator: true,
      ...config.getObject<AuditRuleChanges>("extraRules"),
    },
    exemptions: config.getObject<Exemption[]>("exemptions"),
  });

  // The report is written first, since it is wanted most when the review fails.
  for (const format of FORMATS) writeFileSync(`access-review.${format}`, renderReport(audit, format));
  for (const blindSpot of audit.scope?.blindSpots ?? []) await pulumi.log.info(visible(`Not seen: ${blindSpot}`));

  if (audit.findings.length > 0) {
    const advice = "To accept a finding, add the line below it to the config key exemptions, and give a reason.";
    const lines = ["The access review failed. See access-review.html.", advice, ...audit.findings.map(describe)];
    // Pulumi shows only the message, yet Node.js 20.20 takes 15 s to colour the frames.
    throw Object.assign(new pulumi.RunError(lines.join("\n")), { stack: undefined });
  }
  return { audited: audit.users.length, exempted: audit.exempted.length };
};
