// Reads who is due, and what lets a reader tell the reminder from phishing.
import { Client } from "../iam/client";
import type { Context } from "../iam/context";
import { openDirectory } from "../iam/directory";
import type { User } from "../iam/schema/user";
import { domainIdOf, readUsers } from "../iam/users";
import { allNamesBut, type Arguments } from "./arguments";
import { daysLeft, expiryWindow, stageAt } from "./stages";

export interface Due {
  user: User;
  stage: number;
  expiresAt: string;
}

export interface Account {
  due: Due[];
  isKeystone: boolean;
  endpoint: string;
  /** The one account (domain) that was read. Undefined if there are several, or the server does not say. */
  name?: string;
  /** The name of each due user's domain, or else its id. */
  domains: Map<string | undefined, string>;
}

export async function readAccount(args: Arguments, now: number, context: Context): Promise<Account> {
  const client = new Client(args.connection, context);
  const directory = await openDirectory(client);
  const domainId = await domainIdOf(directory, { domainName: args.domainName });
  const { users } = await readUsers(directory, {
    domainId,
    groupName: args.groupName,
    enabled: true,
    passwordExpiresAt: expiryWindow(args.days, now),
    nameRegex: allNamesBut(args.exclude),
    // The cloud may leave addresses out of its list.
    include: args.mail && ["email"],
  });
  const due = users.flatMap((user) => {
    const expiresAt = user.passwordExpiresAt;
    const stage = expiresAt ? stageAt(daysLeft(expiresAt, now), args.days) : undefined;
    return expiresAt && stage !== undefined ? [{ user, stage, expiresAt }] : [];
  });

  const own = await directory.account(domainId);
  const domains: Account["domains"] = new Map();
  for (const id of new Set(due.flatMap(({ user }) => user.domainId ?? []))) {
    domains.set(id, (own ?? (await directory.account(id)))?.name ?? id);
  }
  const isKeystone = directory.serverName === "Keystone";
  return { due, isKeystone, endpoint: client.endpoint, name: own?.name ?? own?.id, domains };
}

/** Only Open Telekom Cloud's endpoints tell where the console is. */
export function consoleOf(endpoint: string): string | undefined {
  const cloud = /(\.sc)?\.otc\.t-systems\.com$/.exec(new URL(endpoint).hostname);
  return cloud ? `https://console${cloud[0]}` : undefined;
}
