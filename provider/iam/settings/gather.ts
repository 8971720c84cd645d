import type { Context } from "../context";
import type { Connection } from "../schema/connection";
import { quote } from "../text";
import { CloudsFile } from "./clouds-yaml";
import { environmentSource } from "./environment";
import { Account } from "./merge";
import { type Source, tidy } from "./source";
import { configSources } from "./stack-config";

/** Offers every source to one account, in order of rank. */
export function gather(connection: Connection, context: Context): Account {
  const tidied = Object.entries(connection).map(([key, value]) => [
    key,
    typeof value === "string" ? tidy(key, value) : value,
  ]);
  const inline: Source = {
    name: "connection",
    settings: Object.fromEntries(tidied) as Connection,
    regionIsEndpoint: true,
  };
  const account = new Account();
  let cloud: string | undefined;
  for (const source of [inline, ...configSources(context.config), environmentSource()]) {
    account.offer(source);
    // An entry ranks right behind the source that names it.
    if (cloud === account.settings.cloud) continue;
    cloud = account.settings.cloud;
    account.offer({ ...new CloudsFile().source(cloud!, account.settings.region), chosen: true });
  }
  if (cloud !== undefined || account.hasCredentials) return account;

  // As in the openstack CLI, a file's only entry needs no name. Whole credentials from elsewhere are not sent there.
  const file = new CloudsFile();
  if (file.names.length === 1) account.offer(file.source(file.names[0]!, account.settings.region));
  if (file.names.length > 1) {
    const note = `${file.names.map(quote).join(", ")} in ${file.path}, but no cloud to choose one`;
    account.offer({ name: file.path!, settings: {}, notes: [note] });
  }
  return account;
}
