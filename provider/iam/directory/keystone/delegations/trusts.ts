import { z } from "zod";
import { mapWithProgress } from "../../../client/concurrency";
import { flag, id, optionalText, time } from "../../../client/fields";
import { rowsAt } from "../../../client/paging";
import { errorWithRemedy, hasCode } from "../../../errors";
import { encode } from "../../../http/request";
import { quote } from "../../../text";
import { parseInstant } from "../../../time";
import type { DelegationRecord } from "../../directory";
import { type Api, isForbidden, isRefusal, resource } from "../api";
import { assignmentsAt, type Implications } from "../assignments";
import { type Owners, partyTerm } from "./owners";
import { grantOf, storedRole } from "../stored-grants";

const trustRow = z.object({
  id,
  trustor_user_id: id,
  trustee_user_id: id,
  project_id: optionalText,
  impersonation: flag,
  expires_at: time.nullish(),
  remaining_uses: z.int().nullish(),
  redelegated_trust_id: optionalText,
});
type Trust = z.output<typeof trustRow>;
const TRUSTS = rowsAt("trusts", trustRow, (row) => row.id);
const roleRow = z.object({ id, name: z.string(), domain_id: optionalText });
const trustReply = z.object({ trust: z.object({ roles: z.array(roleRow) }) });

/** The server's clock may be ahead of ours. */
const CLOCK_SKEW_MS = 5 * 60_000;

const NO_CREDENTIAL =
  "Keystone shows no trusts to an application credential, even with identity:list_trusts. Sign in with a password.";

/** Any parameter, `limit` too, would make this list empty. */
function listRows(api: Api): Promise<Trust[]> {
  return api.list(resource("/v3/OS-TRUST/trusts", "list_trusts"), TRUSTS).catch((error: unknown) => {
    if (!api.usesApplicationCredential || !isForbidden(error)) throw error;
    throw errorWithRemedy("FORBIDDEN", "The list of trusts was refused.", NO_CREDENTIAL);
  });
}

export async function listTrusts(
  api: Api,
  owners: Owners,
  implied: () => Promise<Implications>,
): Promise<DelegationRecord[]> {
  const trusts = await listRows(api);
  const byId = new Map(trusts.map((trust) => [trust.id, trust]));

  async function describe(trust: Trust): Promise<DelegationRecord[]> {
    const [owner, trustee, details] = await Promise.all([
      owners.party(trust.trustor_user_id),
      owners.party(trust.trustee_user_id),
      detailsOf(api, trust, byId),
    ]);
    if (!details) return [];
    const lent = trust.project_id ? await owners.lent(owner, trust.project_id) : undefined;
    const implications = await implied();
    const assignments = details.roles.flatMap((role) => {
      const held = implications.of(role).filter(({ id }) => lent?.roleIds.has(id));
      return lent && held.length > 0 ? assignmentsAt(lent.target, held) : [];
    });
    // A trust that names one role too many gives no token at all. A domain's own role is in no token, so it is not missed.
    const hasLostRole = details.roles.some((role) => !role.domain_id && !lent?.roleIds.has(role.id));
    const inactive =
      details.inactive ??
      (!owner.canSignIn ? "ownerDisabled" : undefined) ??
      (!trustee.canSignIn || lent?.isEnabled === false ? "disabled" : undefined) ??
      (hasLostRole || (lent && assignments.length === 0) ? "roleLost" : undefined);
    const project = trust.project_id
      ? { id: trust.project_id, name: lent?.target.scopeName ?? trust.project_id }
      : undefined;
    return [
      {
        kind: "trust",
        id: trust.id,
        name: trust.id,
        party: trustee.description,
        expiresAt: trust.expires_at ?? null,
        ...(inactive && { inactive }),
        ownerId: trust.trustor_user_id,
        ...(owner.row && { ownerName: owner.row.name }),
        impersonation: trust.impersonation,
        rights: { assignments: hasLostRole ? [] : assignments },
        access: async () => ({
          grants: details.roles.map((role) => grantOf(storedRole(role, implications.implies), "project", project)),
          terms: [
            partyTerm("owner", trust.trustor_user_id, owner),
            partyTerm("trustee", trust.trustee_user_id, trustee),
          ],
          unread: [],
        }),
      },
    ];
  }
  const progress = {
    log: api.client.log,
    what: "the roles of",
    of: "trusts",
    why: "Keystone lists trusts without them.",
  };
  return (await mapWithProgress(trusts, progress, describe)).flat();
}

interface Details {
  roles: z.output<typeof roleRow>[];
  inactive?: DelegationRecord["inactive"];
}

/** Keystone lists a trust that has ended, but does not show its roles. Undefined if it was deleted meanwhile. */
async function detailsOf(api: Api, trust: Trust, all: Map<string, Trust>): Promise<Details | undefined> {
  if (trust.remaining_uses === 0) return { roles: [], inactive: "usedUp" };
  const reply = await api.tryGet(resource(`/v3/OS-TRUST/trusts/${encode(trust.id)}`, "get_trust"), trustReply);
  if (!isRefusal(reply)) return reply.trust;
  const isMissing = hasCode(reply, "NOT_FOUND");
  if (isMissing && trust.expires_at && parseInstant(trust.expires_at) < Date.now() + CLOCK_SKEW_MS)
    return { roles: [], inactive: "expired" };

  // A trust that was passed on ends with its parent, and is a 403 while the parent's trustee is disabled.
  if (trust.redelegated_trust_id) {
    const parent = all.get(trust.redelegated_trust_id);
    const above = parent && (await detailsOf(api, parent, all));
    if (!above || above.inactive) return above ?? { roles: [], inactive: "expired" };
    if (!isMissing) return { ...above, inactive: "ownerDisabled" };
  }
  if (!isMissing) throw reply;
  api.client.lookAgain();
  const now = (await listRows(api)).find(({ id }) => id === trust.id);
  if (!now || now.remaining_uses === 0) return now && { roles: [], inactive: "usedUp" };
  const problem = `Keystone lists the trust ${quote(trust.id)} and answers 404 for its roles.`;
  throw errorWithRemedy("INCOMPLETE_LIST", problem, "Check this machine's clock, or delete the trust.", reply);
}
