// Warnings about exemptions that do less, or more, than their authors may think.
import { type Exemption, findsAdministrators, isOn, type Rules } from "../schema/audit";
import { firstFew, quote } from "../text";
import type { Cover, Match } from "./exemptions";
import type { DetailedFinding } from "./rule";
import { formatRoute, isNamed } from "./through";

const MAX_NAMES = 5;
const CHANGED =
  "no longer covers its finding, because what it approved has changed. To see how, run otc-iam diff on the approved " +
  "result and today's, both read with --include-all. Undo the change, or copy the finding's new fingerprint, which audit --format exemptions prints.";

export function warningsOf(matches: Match[], cover: Cover, rules: Rules, ambiguousNames: string[]): string[] {
  function problemOf(match: Match): string | undefined {
    const { exemption, isLapsed, subjects, targets } = match;
    const { rule, until } = exemption;
    if (targets.length === 0 && rule && !isOn(rules, rule)) return `covers nothing, since the rule ${rule} is off.`;
    if (subjects.length === 0) return whyNobody(match);
    if (isLapsed) return `lapsed at ${until}. Renew it, or remove it.`;

    const blocked = targets.find(({ finding, obstacle }) => obstacle && !cover.has(finding));
    if (blocked?.obstacle === "changed") return CHANGED;
    if (blocked?.obstacle === "unread") return whyNoFingerprint(blocked.finding);
    if (blocked?.obstacle === "contradiction") return whoseFingerprint(blocked.finding);
    if (blocked?.obstacle === "through") {
      const partial = matches.filter((one) =>
        one.targets.some(({ finding, obstacle }) => finding === blocked.finding && obstacle === "through"),
      );
      // They share one warning.
      const throughs = partial.map((one) => one.exemption.through ?? []);
      return partial[0] === match ? whyNotThrough(blocked.finding, throughs, ambiguousNames) : undefined;
    }
    if (targets.some(({ obstacle }) => obstacle === "namesakes")) {
      return subjects[0]!.kind
        ? "matches several delegations, so it covers none. Add userId."
        : "matches several users, so it approves none as an administrator. Add userId.";
    }
    if (targets.every(({ obstacle }) => obstacle && obstacle !== "through"))
      return "covers nothing. Remove it, unless you expect its finding to return.";
    const covered = targets.flatMap(({ finding }) => (cover.get(finding) === exemption ? finding : []));
    return exemption.fingerprint ? undefined : whyTooWide(exemption, covered);
  }

  const warnings = matches.flatMap((match) => {
    const problem = problemOf(match);
    return problem ? `The exemption for ${quote(match.exemption.name)} ${problem}` : [];
  });
  return [...warnings, ...withoutFingerprints(cover)];
}

/** One warning for all of them, since every approval of an earlier release is such a one. */
function withoutFingerprints(cover: Cover): string[] {
  const loose = [...cover].filter(
    ([finding, exemption]) => findsAdministrators(finding.rule) && finding.fingerprint && !exemption.fingerprint,
  );
  if (loose.length === 0) return [];
  const names = firstFew([...new Set(loose.map(([, { name }]) => quote(name)))], MAX_NAMES);
  return [
    `These approvals of administrators have no fingerprint, so they can outlast a gain of access: ${names}. ` +
      "Copy each finding's fingerprint into its exemption. They are under exempted in the result, and otc-iam audit --format exemptions prints the new entries.",
  ];
}

function whyTooWide({ rule, kind }: Exemption, covered: DetailedFinding[]): string | undefined {
  const hidden = covered.find((finding) => findsAdministrators(finding.rule));
  if (!rule && hidden)
    return `has no rule, so it also hides an administrator. Add one exemption for each rule, such as rule: "${hidden.rule}".`;
  if (kind || !covered.some(({ subject }) => subject.kind === "identityProvider")) return undefined;
  return 'names no kind, and covers an identity provider. If it is for that provider, add kind: "identityProvider". If it was for a user, remove it.';
}

function whyNoFingerprint({ unread = [] }: DetailedFinding): string {
  const problem = `cannot be checked. Its finding has no fingerprint, because the audit could not read ${unread.join(", or ")}.`;
  return `${problem} Make that readable, or take the fingerprint out of the exemption.`;
}

function whoseFingerprint({ rule, subject: { kind, name } }: DetailedFinding): string {
  const problem = `has the fingerprint of another finding, that of the ${kind ?? "user"} ${quote(name)} under the rule ${rule}.`;
  return `${problem} Correct its fingerprint, or its userId, kind or rule.`;
}

function whyNobody({ exemption: { kind, userId, rule }, named }: Match): string {
  const other = named.find((subject) => subject.kind);
  if (other && !(kind ?? userId ?? rule))
    return `matches no audited user. If it is for the ${other.kind} of that name, add kind: "${other.kind}".`;
  const remedy = named.length > 0 ? "Correct its userId, kind or rule" : "Correct the name";
  return `matches no audited ${kind ?? "user, delegation or account"}. ${remedy}, or remove it.`;
}

/** `throughs` has the `through` of each exemption that is for this finding. */
function whyNotThrough({ routes }: DetailedFinding, throughs: string[][], ambiguousNames: string[]): string {
  if (!routes) return "has a through that cannot be checked, since the provider's groups cannot be read. Leave it out.";
  const through = [...new Set(throughs.flat())];
  const unapproved = routes.filter((route) => !isNamed(route, through, ambiguousNames));
  const names = unapproved.map((route) => quote(formatRoute(route))).join(", ");
  const ambiguous = through.find((entry) => ambiguousNames.includes(entry));
  const hint = ambiguous ? ` ${quote(ambiguous)} alone approves nothing, since a group and a role have that name.` : "";
  const refusal = `does not approve ${names}. Take that access away, or copy the finding's through.${hint}`;
  if (throughs.length === 1) return refusal;
  const merge = `is one of ${throughs.length}, and they do not add up. Merge them into one with through: [${through.map(quote).join(", ")}].`;
  return unapproved.length > 0 ? `${merge} Even that ${refusal}` : merge;
}
