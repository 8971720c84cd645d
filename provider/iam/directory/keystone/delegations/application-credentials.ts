import { z } from "zod";
import { mapConcurrently, mapWithProgress } from "../../../client/concurrency";
import { flag, id, optionalText, time } from "../../../client/fields";
import { rowsAt } from "../../../client/paging";
import { hasCode, IamError } from "../../../errors";
import { quote } from "../../../text";
import type { User } from "../../../schema/user";
import type { DelegationRecord } from "../../directory";
import { type Api, resource, segment } from "../api";
import { assignmentsAt } from "../assignments";
import { mfaRulesOf } from "../mfa";
import { type Owners, type Party, partyTerm } from "./owners";
import { grantOf } from "../stored-grants";

const credentialRow = z.object({
  id,
  name: z.string(),
  description: optionalText,
  project_id: optionalText,
  expires_at: time.nullish(),
  unrestricted: flag.nullish(),
  roles: z.array(z.object({ id, name: z.string() })),
});
type Credential = z.output<typeof credentialRow>;
const CREDENTIALS = rowsAt("application_credentials", credentialRow, (row) => row.id);

export async function listApplicationCredentials(api: Api, owners: Owners, users: User[]): Promise<DelegationRecord[]> {
  const why = "Keystone lists them for one user at a time.";
  const progress = { log: api.client.log, what: "the application credentials of", of: "users", why };
  const lists = await mapWithProgress(users, progress, async (user) => {
    const credentials = await credentialsOf(api, user);
    return mapConcurrently(credentials, async (one) => describe(one, user, await owners.party(user.id), owners));
  });
  return lists.flat();
}

function credentialsOf(api: Api, { id, name }: User): Promise<Credential[]> {
  const list = {
    ...resource(`/v3/users/${segment(id)}/application_credentials`, "list_application_credentials"),
    // Some policies keep them from an admin with project scope.
    ifForbidden: "Keystone needs identity:list_application_credentials. Sign in with systemScope and the reader role.",
    // A user who is gone has an empty list.
    ifNotFound:
      "Keystone does that when one of the user's credentials has a role that was deleted. Delete that credential, whose id " +
      "the operator finds in the table application_credential.",
  };
  return api.list(list, CREDENTIALS).catch((error: unknown) => {
    if (!hasCode(error, "NOT_FOUND")) throw error;
    throw new IamError(error.code, `Those of the user ${quote(name)} are not listed. ${error.message}`, error);
  });
}

async function describe(credential: Credential, user: User, owner: Party, owners: Owners): Promise<DelegationRecord> {
  const { id, name, description, project_id, expires_at, unrestricted } = credential;
  // One without a project gets its owner's default project, or else a token without roles.
  const projectId = project_id ?? user.defaultProjectId;
  const lent = projectId ? await owners.lent(owner, projectId) : undefined;
  const roles = credential.roles.filter((role) => lent?.roleIds.has(role.id));
  const inactive =
    (!owner.canSignIn ? "ownerDisabled" : undefined) ??
    (lent?.isEnabled === false ? "disabled" : undefined) ??
    (project_id && roles.length === 0 ? "roleLost" : undefined) ??
    (isBarredByMfa(mfaRulesOf(owner.row!)) ? "mfaRequired" : undefined);
  const project = projectId ? { id: projectId, name: lent?.target.scopeName ?? projectId } : undefined;
  return {
    kind: "applicationCredential",
    id,
    name,
    party: owner.description,
    ...(description && { description }),
    expiresAt: expires_at ?? null,
    ...(inactive && { inactive }),
    ownerId: user.id,
    ownerName: user.name,
    unrestricted: unrestricted ?? false,
    rights: { assignments: roles.flatMap((role) => assignmentsAt(lent!.target, [role])) },
    access: async () => ({
      // Its record lists the implied roles too.
      grants: roles.map((role) => grantOf({ ...role, implies: [] }, "project", project)),
      terms: [partyTerm("owner", user.id, owner)],
      unread: [],
    }),
  };
}

/** Keystone waives rules whose methods it has not enabled, so only a rule with `password` is sure to count. */
function isBarredByMfa(rules: string[][]): boolean {
  const admits = (methods: string[]): boolean =>
    methods.includes("application_credential") && !methods.includes("password");
  return rules.some((methods) => methods.includes("password")) && !rules.some(admits);
}
