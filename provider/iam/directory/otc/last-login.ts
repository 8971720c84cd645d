import type { Client } from "../client";
import { encode, parseReply } from "../../http/request";
import { userDetailsReply } from "../../schema/replies";
import type { User } from "../../schema/user";
import { forEachUser } from "../look-up";

export function addLastLogin(client: Client, users: User[]): Promise<void> {
  return forEachUser(client, users, "the last login (lastLogin)", async (user) => {
    const reply = await client.get({ path: `/v3.0/OS-USER/users/${encode(user.id)}`, permission: "iam:users:getUser" });
    const details = parseReply(userDetailsReply, reply).user;
    if (details.last_login_time !== undefined) user.lastLoginAt = details.last_login_time;
    if (details.create_time) user.createdAt = details.create_time;
    if (details.access_mode) user.accessMode = details.access_mode;
    if (details.is_domain_owner != null) user.isAccountOwner = details.is_domain_owner;
  });
}
