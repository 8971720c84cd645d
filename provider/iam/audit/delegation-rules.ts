// The rules about the ways in other than a user's own sign-in.
import type { Access, Grant } from "../directory/access";
import type { AdminProvider, Rights } from "../directory/directory";
import type { DelegationRule } from "../schema/audit";
import type { Delegation } from "../schema/delegation";
import { compareText, firstFew, printable, quote } from "../text";
import { detail, grantDetails, termDetail } from "./fingerprint";
import type { Problem, RuleRecord } from "./rule";
import { routesOf } from "./through";

export interface AuditedDelegation {
  delegation: Delegation;
  rights: Rights;
  access: Access;
}

const MAX_NAMED_ASSUMERS = 20;

export const DELEGATION_RULE_RECORDS: Record<DelegationRule, RuleRecord<AuditedDelegation>> = {
  delegatedAdministrator: {
    title: "Delegated administrator",
    severity: "high",
    topic: "delegations",
    find: (one) => (one.delegation.isAdmin ? [asAdministrator(one)] : []),
  },

  delegationNeverExpires: {
    title: "Delegation never expires",
    severity: "medium",
    topic: "delegations",
    find(one) {
      const { kind, isService, expiresAt } = one.delegation;
      // A provider cannot be given an end, and a cloud service stops working when its agency does.
      if (expiresAt !== null || kind === "identityProvider" || isService) return [];
      return [problemOf(one, "It never expires.", one.access.grants)];
    },
  },
};

/** For the rule `administrator`: a provider that may have made an audited user one. `read` is absent if it was refused. */
export function providerProblem({ id, reasons }: AdminProvider, read: AuditedDelegation | undefined): Problem {
  return {
    ...(read ? asAdministrator(read) : { details: [], unread: ["the provider's settings"] }),
    message: [`The identity provider ${quote(id)} can make administrators.`, ...reasons].join(" "),
  };
}

function asAdministrator(one: AuditedDelegation): Problem {
  const covered = one.access.grants.filter(({ isCovered }) => isCovered);
  return { ...problemOf(one, one.delegation.adminReasons?.join(" ") ?? "", covered), routes: routesOf(one.rights) };
}

function problemOf({ delegation, access }: AuditedDelegation, why: string, grants: Grant[]): Problem {
  const { party, expiresAt, impersonation, unrestricted } = delegation;
  const assumers = access.terms.flatMap(({ field, label }) => (field === "assumers" ? label : [])).sort(compareText);
  const byWhom = assumers.length > 0 ? ` It can be assumed by ${firstFew(assumers, MAX_NAMED_ASSUMERS)}.` : "";
  const held = grantDetails(grants);
  return {
    message: `Who gets in: ${printable(party)}.${byWhom} ${why}`,
    details: [
      ...access.terms.filter(({ isMinor }) => !isMinor).map(termDetail),
      ...held.details,
      detail("expiresAt", expiresAt, expiresAt ? `Ends at ${expiresAt}.` : "Has no end."),
      ...(impersonation ? [detail("impersonation", true, "Acts under its owner's name.")] : []),
      ...(unrestricted ? [detail("unrestricted", true, "May create further credentials.")] : []),
    ],
    unread: [...access.unread, ...held.unread],
  };
}
