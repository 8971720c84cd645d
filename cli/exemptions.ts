// A ready exemption for each finding, as YAML. Comments say what it approves.
import type { DetailedAudit } from "../provider/iam/audit";
import { type DetailedFinding, publicFinding } from "../provider/iam/audit/rule";
import { RULE_RECORDS } from "../provider/iam/audit/rules";
import type { Exemption } from "../provider/iam/schema/audit";
import { quote, unicodeEscape } from "../provider/iam/text";

/** What could end a comment, hide text from a reviewer, or make a YAML parser refuse the file. */
const INVISIBLE = /[\p{C}\p{Zl}\p{Zp}]/gu;
/** Only ASCII survives Windows PowerShell's `>`. */
const NOT_ASCII = /[^ -~]/gu;

// Pulumi's parser refuses the two halves of a surrogate pair.
const escape = (character: string): string =>
  character.length === 1 ? unicodeEscape(character) : `\\U${character.codePointAt(0)!.toString(16).padStart(8, "0")}`;

export function renderExemptions({ findings, cover }: DetailedAudit, platform = process.platform): string {
  const open = findings.filter((finding) => !cover.get(finding)?.fingerprint);
  // Two rules can find one provider, and one approval serves both.
  const distinct = new Map(open.map((finding) => [finding.fingerprint ?? finding, finding]));
  if (distinct.size === 0) return "exemptions: []\n";
  const entries = [...distinct.values()].map((finding) => {
    const earlier = cover.get(finding);
    const lines = [...commentsOn(finding, earlier).map((sentence) => `# ${sentence}`), ...keysOf(finding, earlier)];
    return lines.map((line) => `  ${line.replace(platform === "win32" ? NOT_ASCII : INVISIBLE, escape)}\n`).join("");
  });
  return `exemptions:\n${entries.join("\n")}`;
}

function commentsOn(finding: DetailedFinding, earlier: Exemption | undefined): string[] {
  const { rule, message, details, fingerprint, unread = [] } = finding;
  const facts = [...new Set(details.map((one) => one.words()))];
  const approver = earlier?.approvedBy ? `, approved by ${quote(earlier.approvedBy)}` : "";
  return [
    `${RULE_RECORDS[rule].title}. ${message}`,
    ...(fingerprint && facts.length > 0 ? ["The approval ends if any of this changes:"] : []),
    ...facts.map((fact) => `  ${fact}`),
    ...(fingerprint
      ? []
      : [`This can outlast a gain of access, since the audit could not read ${unread.join(", or ")}.`]),
    ...(earlier
      ? [`It replaces an exemption without a fingerprint${approver}: ${JSON.stringify(earlier.reason)}`]
      : []),
  ];
}

/** The reason stays empty even if there was one, since the access may have grown after it was given. */
function keysOf(finding: DetailedFinding, earlier: Exemption | undefined): string[] {
  const { userName: name, userId, kind, rule, fingerprint, through } = publicFinding(finding);
  const limit = fingerprint ? { fingerprint } : { through: through?.length ? through : undefined };
  const exemption: Exemption = { name, userId, kind, rule, ...limit, until: earlier?.until, reason: "" };
  // In quotes, no parser takes a name for a number, a date or a truth value.
  return Object.entries(exemption)
    .filter(([, value]) => value !== undefined)
    .map(([key, value], index) => `${index === 0 ? "-" : " "} ${key}: ${JSON.stringify(value)}`);
}
