import type { Context } from "../context";
import type { Connection } from "../schema/connection";
import { quote } from "../text";
import { CloudsFile, profileSource } from "./clouds-yaml";
import { assumeDomains } from "./default-domain";
import { environmentSource } from "./environment";
import { Account } from "./merge";
import { type Source, tidy } from "./source";
import { configSources } from "./stack-config";

/** Offers every source to one account, in order of rank. */
export function gather(connection: Connection, context: Context): Account {
  const account = new Account();
  const { settings } = account;
  for (const source of [inlineSource(connection), ...configSources(context.config), environmentSource()]) {
    account.offer(source);
    // An entry ranks right behind the source that names it.
    if (account.sourceOf("cloud") === source) {
      account.offer({ ...new CloudsFile().source(settings.cloud!, settings.region), chosen: true });
    }
  }
  if (!settings.cloud) account.offer(profileSource(settings.region));
  // Whole credentials from elsewhere are not sent to an entry that nobody named.
  if (!settings.cloud && !account.hasCredentials) account.offer(onlyEntry(settings.region));
  assumeDomains(account);
  return account;
}

function inlineSource(connection: Connection): Source {
  const tidied = Object.entries(connection).map(([key, value]) => [
    key,
    typeof value === "string" ? tidy(key, value) : value,
  ]);
  return { name: "connection", settings: Object.fromEntries(tidied) as Connection, regionIsEndpoint: true };
}

/** As in the openstack CLI, a file's only entry needs no name. */
function onlyEntry(region: string | undefined): Source {
  const file = new CloudsFile();
  const [first, ...others] = file.names;
  if (first !== undefined && others.length === 0) return file.source(first, region);
  const choice = `${file.names.map(quote).join(", ")} in ${file.path}, but no cloud to choose one`;
  return { name: "clouds.yaml", settings: {}, notes: others.length > 0 ? [choice] : [] };
}
