import { mapConcurrently } from "../client/concurrency";
import type { DelegationRecord, Directory } from "../directory/directory";
import { hasCode, IamError } from "../errors";
import { defined } from "../schema/defined";
import { type Delegation, DELEGATION_KINDS, type DelegationKind, delegationSchema } from "../schema/delegation";
import { byNameThenId, compareText } from "../text";
import { parseInstant } from "../time";
import { adminReasons, sortedRoles } from "../users/roles";

export const KINDS: Record<DelegationKind | "account", string> = {
  agency: "Agency",
  identityProvider: "Identity provider",
  trust: "Trust",
  applicationCredential: "Application credential",
  account: "Account",
};

export const KIND_PLURALS: Record<DelegationKind, string> = {
  agency: "agencies",
  identityProvider: "identity providers",
  trust: "trusts",
  applicationCredential: "application credentials",
};

export function kindsOf({ delegations }: Directory): DelegationKind[] {
  return DELEGATION_KINDS.filter((kind) => delegations[kind]);
}

/** All of these kinds, working or not, sorted. `remedy` says how the caller can do without a kind that cannot be read. */
export async function readDelegations(
  directory: Directory,
  kinds: DelegationKind[],
  { now, remedy }: { now: number; remedy: string },
): Promise<Map<Delegation, DelegationRecord>> {
  const available = kindsOf(directory);
  const lacking = kinds.find((kind) => !available.includes(kind));
  if (lacking) {
    const problem = `${directory.serverName} has no ${KIND_PLURALS[lacking]}.`;
    throw new IamError("UNSUPPORTED", `${problem} Take "${lacking}" out of kinds; it has ${available.join(", ")}.`);
  }
  const lists = await mapConcurrently(
    available.filter((kind) => kinds.includes(kind)),
    (kind) => readKind(directory, kind, remedy),
  );
  return new Map(lists.flat().map((record) => [delegationOf(record, now), record]));
}

async function readKind({ delegations }: Directory, kind: DelegationKind, remedy: string): Promise<DelegationRecord[]> {
  try {
    return (await delegations[kind]!()).toSorted(byNameThenId);
  } catch (error) {
    if (!hasCode(error, "FORBIDDEN", "NOT_FOUND", "UNSUPPORTED")) throw error;
    throw new IamError(
      error.code,
      `The ${KIND_PLURALS[kind]} cannot be read. ${error.message} ${remedy}`.trim(),
      error,
    );
  }
}

function delegationOf({ rights, ...record }: DelegationRecord, now: number): Delegation {
  const reasons = adminReasons(rights);
  const sentences = new Set(rights.reasons?.map(({ sentence }) => sentence));
  const hasExpired = record.expiresAt !== null && parseInstant(record.expiresAt) <= now;
  // Parsing puts the fields in one order, whichever server gave them.
  return defined(
    delegationSchema.parse({
      ...record,
      inactive: hasExpired ? "expired" : record.inactive,
      mapping: record.kind === "identityProvider" ? [...sentences].sort(compareText) : undefined,
      roles: sortedRoles(rights),
      isAdmin: reasons.length > 0,
      adminReasons: reasons.length > 0 ? reasons : undefined,
    }),
  );
}
