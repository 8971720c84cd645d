// OpenStack Keystone, as versions 25 and 30 and their source behave.
import type { TokenScope } from "../../auth/caller";
import type { Client } from "../../client";
import { lazily } from "../../once";
import type { User } from "../../schema/user";
import type { Directory, Lister, Listing, Selection } from "../directory";
import { directoryOf } from "../lazy";
import { Api } from "./api";
import { Domains } from "./domains";
import { Users, type UsersListed } from "./users";

export function openKeystone(client: Client, scope: TokenScope): Directory {
  const api = new Api(client, scope);
  const domains = new Domains(api);
  const users = new Users(api, domains);
  const features = lazily(() => (require("./features") as typeof import("./features")).featuresOf(api, domains, users));

  async function list(selection: Selection, userId?: string): Promise<Listing> {
    const read = (suspects?: User[]): Promise<UsersListed> =>
      userId === undefined ? users.list(selection, suspects) : users.one(userId, selection, suspects);
    const listed = await read();
    return {
      users: listed.users,
      unlisted: async (namedBy) => (listed.isCertain ? [] : features().unlisted(selection, namedBy)),
      async again(suspects) {
        client.lookAgain();
        return (await read(suspects)).users;
      },
      async blindSpots(audited, topics) {
        // Delegations are read for everyone, whatever the filters are.
        const { domainsReadInPart } = topics.includes("delegations") ? await users.everyone() : listed;
        return features().blindSpots(domainsReadInPart)(audited, topics);
      },
    };
  }

  const lister: Lister = {
    serverName: "Keystone",
    list,
    domainIdOf: (name) => domains.idOf(name),
    account: (domainId) => domains.only(domainId),
  };
  return directoryOf(lister, features);
}
