import { z } from "zod";
import { id, optionalText, time } from "../../client/fields";
import { rowsAt } from "../../client/paging";
import { Shared } from "../../shared";
import { quote } from "../../text";
import type { Access, Term } from "../access";
import type { DelegationRecord } from "../directory";
import { accountIdOf } from "./account";
import { type Api, resource, unlessGone } from "./api";
import type { AssumersOf } from "./assumers";
import type { OtcRoles } from "./roles";

// `duration` is left unread: it is written in days and may be read back in hours.
const agencyRow = z.object({
  id,
  name: z.string(),
  description: optionalText,
  trust_domain_id: optionalText,
  trust_domain_name: optionalText,
  expire_time: time.nullish(),
});
type AgencyRow = z.output<typeof agencyRow>;
const AGENCIES = rowsAt("agencies", agencyRow, (row) => row.id);

/** The trusted account's name marks a cloud service. The agency's own name proves nothing. */
const SERVICE_ACCOUNT = /^op_svc_[A-Za-z]+$/;

export async function fetchAgencies(api: Api): Promise<AgencyRow[]> {
  const query = { domain_id: await accountIdOf(api) };
  const listing = api.list(resource("/v3.0/OS-AGENCY/agencies", "iam:agencies:listAgencies", query), AGENCIES);
  return (await unlessGone("the agencies", listing))!;
}

export async function listAgencies(
  api: Api,
  roles: OtcRoles,
  providers: () => Promise<DelegationRecord[]>,
): Promise<DelegationRecord[]> {
  const rows = await fetchAgencies(api);
  if (rows.length === 0) return [];
  const [held, accountId] = await Promise.all([roles.ofAgencies(), accountIdOf(api)]);
  const assumers = new Shared<AssumersOf>();

  async function accessOf({ id, trust_domain_id: trusted, trust_domain_name: name }: AgencyRow): Promise<Access> {
    const grants = held.get(id)?.grants ?? [];
    if (!trusted) return { grants, terms: [], unread: ["the id of the account that it trusts"] };
    const party: Term = {
      field: "party",
      id: "account",
      value: trusted,
      label: `the account ${quote(name || trusted)}`,
    };
    if (trusted !== accountId) return { grants, terms: [party], unread: [] };
    const { readAssumers } = require("./assumers") as typeof import("./assumers");
    const assumersOf = await assumers.get(async () => readAssumers(api, roles, await providers()));
    const { terms, unread } = assumersOf(id);
    return { grants, terms: [party, ...terms], unread };
  }

  return rows.map((row) => ({
    kind: "agency",
    id: row.id,
    name: row.name,
    party: row.trust_domain_name || row.trust_domain_id || "an account that the server does not name",
    description: row.description || undefined,
    expiresAt: row.expire_time ?? null,
    isService: SERVICE_ACCOUNT.test(row.trust_domain_name ?? ""),
    rights: { assignments: held.get(row.id)?.assignments ?? [] },
    access: () => accessOf(row),
  }));
}
