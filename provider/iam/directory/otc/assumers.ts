// Who can assume an agency that trusts its own account. Of any other account, the server does not say.
import { isObject, jsonIn } from "../../canonical";
import { quote } from "../../text";
import type { Grant, Named, Policy, Term } from "../access";
import { mayAssume } from "./actions";
import type { Api } from "./api";
import type { OtcRoles } from "./roles";
import { policyOf } from "./stored-policy";
import { listEnabled } from "./users";

/** Reads the account once, and gives the terms of any agency. The members of `admin` can assume all, and are left out. */
export async function readAssumers(api: Api, roles: OtcRoles): Promise<(agencyId: string) => Term[]> {
  const users = await listEnabled(api);
  const [rights, groups] = await Promise.all([roles.rightsOf(users), roles.ofGroups()]);
  const policies = new Map([...(await roles.documents())].map(([id, one]) => [id, one ? policyOf(one) : undefined]));

  return (agencyId) => {
    const roleIds = new Set([...policies].flatMap(([id, policy]) => (!policy || lets(policy, agencyId) ? id : [])));
    function termsOf(noun: string, holder: Named, grants: Grant[]): Term[] {
      const assuming = grants.filter(({ role, group }) => role && roleIds.has(role.id) && group?.name !== "admin");
      if (assuming.length === 0) return [];
      return [{ field: "assumers", id: `${noun} ${holder.id}`, label: `the ${noun} ${quote(holder.name)}` }];
    }
    return [
      ...users.flatMap((user, index) => termsOf("user", user, rights[index]!.grants)),
      // A provider can give a group to people who are in no list.
      ...groups.flatMap(({ id, name = id, grants }) => termsOf("group", { id, name }, grants)),
    ];
  };
}

/** Conditions are not weighed: in doubt the answer is yes. */
function lets({ statements }: Policy, agencyId: string): boolean {
  const relevant = statements.filter(([, action]) => mayAssume(action ?? "*"));
  const isDenied = relevant.some(
    ([effect, action, rest]) => effect === "deny" && rest === "{}" && action === "identity:*",
  );
  return !isDenied && relevant.some(([effect, , rest]) => effect !== "deny" && isAbout(rest, agencyId));
}

/** A policy for agencies can name them, as in `"Resource": { "uri": ["/iam/agencies/ID"] }`. */
function isAbout(rest: string, agencyId: string): boolean {
  const { Resource } = jsonIn(rest) as { Resource?: unknown };
  if (!isObject(Resource) || !Array.isArray(Resource.uri)) return true;
  return Resource.uri.map(String).some((uri) => uri.includes("*") || uri.endsWith(`/${agencyId}`));
}
