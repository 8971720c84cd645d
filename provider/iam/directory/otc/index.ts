// Open Telekom Cloud IAM, as its API documentation describes it.
import type { Client } from "../../client";
import { lazily } from "../../once";
import type { User } from "../../schema/user";
import type { Directory, Lister, Listing, Selection } from "../directory";
import { directoryOf } from "../lazy";
import { domainIdOf, ownAccount } from "./account";
import { Api } from "./api";
import { listUsers } from "./users";

export function openOtc(client: Client, { isRecognised }: { isRecognised: boolean }): Directory {
  const api = new Api(client, isRecognised);
  const features = lazily(() => (require("./features") as typeof import("./features")).featuresOf(api));

  async function list(selection: Selection, userId?: string): Promise<Listing> {
    // An account's list is one short request, and the call for one user needs another permission.
    const fetch = async (): Promise<User[]> => {
      const users = await listUsers(api, selection);
      return userId === undefined ? users : users.filter(({ id }) => id === userId);
    };
    return {
      users: await fetch(),
      // The cloud documents no cut in its list, and `otc-iam check` holds the list against the quota.
      unlisted: () => Promise.resolve([]),
      again() {
        client.lookAgain();
        return fetch();
      },
      blindSpots: (users, topics) => features().blindSpots(users, topics),
    };
  }

  const lister: Lister = {
    serverName: isRecognised ? "Open Telekom Cloud" : "A server that is read as Open Telekom Cloud",
    list,
    domainIdOf: (name) => domainIdOf(api, name),
    account: () => ownAccount(api),
  };
  return directoryOf(lister, features);
}
