// The one place that reads our own sentences. A result without canonical data has nothing else, and those of 1.1.0 and
// 1.2.0 have these words for good. If a sentence is reworded, this file learns the new words beside the old.
import type { Finding } from "../schema/audit";

const ADMIN_GROUP = /^Is a member of the group "/;
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const BY_POLICY = new RegExp(
  String.raw`^Holds (${QUOTED})(?:${QUOTED}|[^".])*\. ((?:It allows |Its policy cannot be read).*)`,
);
const MFA_UNKNOWN = "MFA is unknown: the server does not show whether logins need a second factor.";

/** A reason that names what in a custom policy makes an administrator. */
export interface PolicyReason {
  sentence: string;
  /** The policy's display name, as `quote` gives it. */
  policy: string;
  /** Such as "It allows iam:users:createUser." */
  cause: string;
}

export function policyReasonsIn(adminReasons: string[]): PolicyReason[] {
  return adminReasons.flatMap((sentence) => {
    const [, policy, cause] = BY_POLICY.exec(sentence) ?? [];
    return policy && cause ? { sentence, policy, cause } : [];
  });
}

export const adminGroupReasonIn = (adminReasons: string[]): string | undefined =>
  adminReasons.find((sentence) => ADMIN_GROUP.test(sentence));

/** Whether the reasons are those of a certain administrator, and not of one whom a provider may have made. */
export const areCertain = (adminReasons: string[]): boolean =>
  adminReasons.some((sentence) => sentence.startsWith("Holds ") || ADMIN_GROUP.test(sentence));

export const isMfaUnknown = ({ isUnknown, message }: Finding): boolean => isUnknown ?? message === MFA_UNKNOWN;
