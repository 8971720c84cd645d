// Finds out what the cloud does where its docs allow more than one reply. No answer names anybody.
import { z } from "zod";
import type { Resource } from "../../client";
import { mapConcurrently } from "../../client/concurrency";
import { encode } from "../../http/request";
import type { User } from "../../schema/user";
import type { Answer, Probe } from "../directory";
import { USER_ROWS } from "../user-rows";
import { accountIdOf } from "./account";
import { fetchAgencies } from "./agencies";
import { type Api, resource } from "./api";
import { fetchDetails } from "./details";
import { fetchProviderRows } from "./federation";
import { ENTERPRISE_SCOPE, grantsIn, SCOPES } from "./grants";
import { makesAdmin } from "./policies";
import { CUSTOM_POLICIES_LIST, ROLES, SYSTEM_ROLES_LIST } from "./catalogue";

export function probeOf(api: Api): Probe {
  const grantLists = async (): Promise<Resource[]> => {
    const accountId = await accountIdOf(api);
    return [...SCOPES, ENTERPRISE_SCOPE].map((scope) => grantsIn(accountId, scope));
  };
  return {
    list: (filters) => api.list(resource("/v3/users", "iam:users:listUsers", filters), USER_ROWS, api.guard("users")),
    trustedFilters: ["domain_id", "enabled", "name", "password_expires_at"],
    userCount: () => countByQuota(api, "user"),
    questions: {
      "Tenant Guest": () => describeGuest(api),
      total_num: async () => describeTotal(api, await grantLists(), "role_assignments", "total_num"),
      total_number: () => describeTotal(api, [CUSTOM_POLICIES_LIST], "roles", "total_number"),
      "An empty list of grants": async () => describeEmpty(api, await grantLists()),
      access_mode: (sample) => describeAccessMode(api, sample),
      pwd_status: (sample) => Promise.resolve(describeMustChange(sample)),
      "The list of agencies": async () => compareWithQuota(api, "agency", await fetchAgencies(api)),
      "The list of providers": async () => compareWithQuota(api, "idp", await fetchProviderRows(api)),
    },
  };
}

async function countByQuota(api: Api, type: string): Promise<number> {
  const path = `/v3.0/OS-QUOTA/domains/${encode(await accountIdOf(api))}`;
  const resources = z.tuple([z.object({ type: z.literal(type), used: z.number() })]);
  const reply = z.object({ quotas: z.object({ resources }) });
  return (await api.get(resource(path, "iam:quotas:listQuotas", { type }), reply)).quotas.resources[0].used;
}

/** These lists have no documented paging, so only the quota can show that one is cut. */
async function compareWithQuota(api: Api, type: string, { length }: unknown[]): Promise<Answer> {
  const counted = await countByQuota(api, type);
  return { text: `The quota counts ${counted}, and the list has ${length}.`, isProblem: counted > length };
}

async function describeGuest(api: Api): Promise<Answer> {
  const guest = (await api.list(SYSTEM_ROLES_LIST, ROLES)).find(({ name }) => name === "readonly");
  if (!guest) return { text: "Not known: the server does not list it." };
  const version = z.object({ Version: z.enum(["1.0", "1.1"]) }).safeParse(guest.policy).data?.Version;
  const form = `Its policy has ${version ? `version ${version}` : "no known version"}`;
  return makesAdmin(guest) === undefined
    ? { text: `${form}, and makes no administrator.` }
    : { text: `${form}, and this package takes its holders for administrators.`, isProblem: true };
}

const anyObject = z.record(z.string(), z.unknown());

function firstPage(api: Api, list: Resource, size: number): Promise<Record<string, unknown>> {
  return api.get({ ...list, query: { ...list.query, page: "1", per_page: String(size) } }, anyObject);
}

/** A page of one row, from a list that has more, shows what the total counts. */
async function describeTotal(api: Api, lists: Resource[], rowsKey: string, totalKey: string): Promise<Answer> {
  const lengthOf = (page: Record<string, unknown>): number => [page[rowsKey] ?? []].flat().length;
  for (const list of lists) {
    if (lengthOf(await firstPage(api, list, 2)) < 2) continue;
    const page = await firstPage(api, list, 1);
    if (lengthOf(page) > 1) return { text: "Not known: the server ignores per_page." };
    if (typeof page[totalKey] !== "number") return { text: "The server does not send it.", isProblem: true };
    return { text: page[totalKey] > 1 ? "Counts the whole list." : "Counts only the page." };
  }
  return { text: "Not known: no list has two rows." };
}

async function describeEmpty(api: Api, lists: Resource[]): Promise<Answer> {
  for (const list of lists) {
    const { role_assignments: rows } = await firstPage(api, list, 1);
    if (rows === undefined || rows === null) return { text: "Is left out of the reply." };
    if (Array.isArray(rows) && rows.length === 0) return { text: "Is sent as an empty list." };
  }
  return { text: "Not known: every scope has grants." };
}

async function describeAccessMode(api: Api, sample: User[]): Promise<Answer> {
  const details = await mapConcurrently(sample, (user) => fetchDetails(api, user));
  const count = details.filter(({ access_mode }) => access_mode).length;
  return { text: `${count} of ${sample.length} users have it in their details.` };
}

/** The docs say that it is true for a new user who must change the password. It has been seen to be false. */
function describeMustChange(sample: User[]): Answer {
  const count = (value: boolean): number => sample.filter((user) => user.passwordChangeRequired === value).length;
  return { text: `Of ${sample.length} users it is true for ${count(true)} and false for ${count(false)}.` };
}
