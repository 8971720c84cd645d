// Watches what a server does with the list of users where its documentation is silent. It reports counts, and no names.
import type { Probe } from "../directory/directory";
import { flagOf, type UserRow } from "../directory/user-rows";
import { codeOf } from "./failures";
import { observeFilters } from "./filters";
import type { Observation } from "./observation";
import type { WatchingClient } from "./watching-client";

export async function observeBehaviour(client: WatchingClient, probe: Probe, listed: number): Promise<Observation[]> {
  const plain = await probe.list({});
  const disabled = await probe.list({ enabled: "false" });
  const everyone = [...new Map([...plain, ...disabled].map((row) => [row.id, row])).values()];
  const withEmail = plain.filter(({ email }) => email).length;
  const filterable = (await probe.filterable?.(plain)) ?? plain;
  const filters = await observeFilters(probe, filterable, everyone);
  return [
    { subject: "Disabled users", text: describeDisabled(plain, everyone) },
    await observePaging(client, probe, listed),
    { subject: "Times", text: [...client.timeSpellings].sort().join("; ") || "None was seen." },
    { subject: "email in the list", text: `${withEmail} of ${plain.length} users have one there.` },
    { subject: "The case of names", text: await describeCase(probe, filterable) },
    ...filters,
  ];
}

function describeDisabled(plain: UserRow[], everyone: UserRow[]): string {
  if (plain.some(({ enabled }) => flagOf(enabled) === false)) return "Listed unasked.";
  return everyone.length > plain.length ? "Listed only when asked for." : "Not known: no user is disabled.";
}

async function observePaging({ paging }: WatchingClient, probe: Probe, listed: number): Promise<Observation> {
  const seen =
    paging.size > 0 ? `The server ${new Intl.ListFormat("en").format([...paging].sort())}.` : "No sign of paging.";
  const counted = await probe.userCount?.().catch(codeOf);
  if (counted === undefined) return { subject: "Paging", text: seen };
  const check =
    typeof counted === "number"
      ? `The quota counts ${counted} users, and the list has ${listed}.`
      : `The quota could not be read (${counted}).`;
  return { subject: "Paging", text: `${seen} ${check}`, isProblem: typeof counted === "number" && counted > listed };
}

async function describeCase(probe: Probe, plain: UserRow[]): Promise<string> {
  const swapped = (name: string): string => (name === name.toUpperCase() ? name.toLowerCase() : name.toUpperCase());
  const user = plain.find(({ name }) => /^[ -~]+$/.test(name) && swapped(name) !== name);
  if (!user) return "Not known: no name has letters.";
  const found = await probe.list({ name: swapped(user.name) }).catch(codeOf);
  if (typeof found === "string") return `Not known: the request failed (${found}).`;
  return found.some(({ id }) => id === user.id)
    ? "The server ignores it, and this package does not."
    : "The server heeds it.";
}
