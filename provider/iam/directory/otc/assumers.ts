// Who can assume an agency that trusts its own account. Of any other account, the server does not say.
// Fingerprints are made from what this file returns, so that never changes.
import { isObject, jsonIn, sortedSet } from "../../canonical";
import { digest, quote } from "../../text";
import { type Access, type Grant, type Named, type Statement, statementKey, type Term } from "../access";
import type { DelegationRecord } from "../directory";
import { mayAssume } from "./actions";
import type { Api } from "./api";
import type { OtcRoles } from "./roles";
import { policyOf } from "./stored-policy";
import { listEnabled } from "./users";

/** A user, a group or a provider. A provider can give a group to people who are in no list. */
interface Candidate extends Named, Access {
  noun: string;
}

export type AssumersOf = (agencyId: string) => Omit<Access, "grants">;

/** Reads the account once, for any number of agencies. The members of `admin` can assume all, and are left out. */
export async function readAssumers(api: Api, roles: OtcRoles, providers: DelegationRecord[]): Promise<AssumersOf> {
  const candidates = await readCandidates(api, roles, providers);
  const documents = [...(await roles.documents())];
  const statementsOf = new Map(documents.map(([id, document]) => [id, aboutAssuming(document)]));

  return (agencyId) => {
    const assumers = candidates.flatMap((candidate) => {
      const grants = candidate.grants.filter(({ role, group }) => role && group?.name !== "admin");
      const giving = grants.filter(({ role }) => lets(statementsOf.get(role!.id), agencyId));
      const limiting = grants.filter(({ role }) => role!.policy && statementsOf.get(role!.id)?.some(isDeny));
      return giving.length > 0 ? { ...candidate, grants: [...giving, ...limiting] } : [];
    });
    return { terms: assumers.map(termOf), unread: sortedSet(assumers.flatMap(unreadOf)) };
  };
}

async function readCandidates(api: Api, roles: OtcRoles, providers: DelegationRecord[]): Promise<Candidate[]> {
  const users = await listEnabled(api);
  const [rights, groups] = await Promise.all([roles.rightsOf(users), roles.ofGroups()]);
  const holding = (noun: string, { id, name }: Named, grants: Grant[]): Candidate => ({
    noun,
    id,
    name,
    grants,
    terms: [],
    unread: [],
  });
  const working = providers.filter(({ inactive }) => !inactive);
  return [
    ...users.map((user, index) => holding("user", user, rights[index]!.grants)),
    ...groups.map(({ id, name = id, grants }) => holding("group", { id, name }, grants)),
    ...(await Promise.all(
      working.map(async ({ id, access }) => ({ noun: "identity provider", id, name: id, ...(await access()) })),
    )),
  ];
}

const isDeny = ({ effect }: Statement): boolean => effect === "deny";
const bearsOnAssuming = ({ action }: Statement): boolean => mayAssume(action ?? "*");

/** Undefined if the policy cannot be read. */
function aboutAssuming(document: unknown): Statement[] | undefined {
  if (!isObject(document) || !Array.isArray(document.Statement)) return undefined;
  return policyOf(document).statements.filter(bearsOnAssuming);
}

/** Only the Deny of the cloud's own roles is weighed, and no condition: in doubt the answer is yes. */
function lets(statements: Statement[] | undefined, agencyId: string): boolean {
  if (!statements) return true;
  if (statements.some((one) => isDeny(one) && one.action === "identity:*" && one.rest === "{}")) return false;
  return statements.some((one) => !isDeny(one) && isAbout(one, agencyId));
}

/** A policy for agencies can name them, as in `"Resource": { "uri": ["/iam/agencies/ID"] }`. */
function isAbout({ rest }: Statement, agencyId: string): boolean {
  const { Resource } = jsonIn(rest) as { Resource?: unknown };
  if (!isObject(Resource) || !Array.isArray(Resource.uri)) return true;
  return Resource.uri.map(String).some((uri) => uri.includes("*") || uri.endsWith(`/${agencyId}`));
}

/** Its value has the terms on which the assumer gets in, such as a policy's condition or a provider's rules. */
function termOf({ noun, id, name, grants, terms }: Candidate): Term {
  const keys = [
    ...grants.map(({ role, scope, target, group, foundBy }) => {
      const rights = role!.policy?.statements.filter(bearsOnAssuming).map(statementKey) ?? role!.id;
      return [rights, scope, target?.id ?? null, group?.id ?? null, foundBy ?? []];
    }),
    ...terms.map((term) => [term.field, term.id, term.value ?? null]),
  ];
  const value = digest(sortedSet(keys.map((key) => JSON.stringify(key)))).slice(0, 32);
  return { field: "assumers", id: `${noun} ${id}`, value, label: `the ${noun} ${quote(name)}` };
}

function unreadOf({ noun, name, grants, unread }: Candidate): string[] {
  const isWhole = unread.length === 0 && grants.every(({ role }) => role!.policy !== null);
  return isWhole ? [] : [`whether the ${noun} ${quote(name)} can assume it`];
}
