import type { z } from "zod";
import type { Client } from "../client";
import { IamError } from "../../errors";
import { encode, parseReply } from "../../http/request";
import { listAll, listing } from "../paging";
import { accessKeyReply, accessKeyRow } from "../../schema/replies";
import type { AccessKey, User } from "../../schema/user";
import { compareText } from "../../text";
import { forEachUser, unlessGone } from "../look-up";

const PATH = "/v3.0/OS-CREDENTIAL/credentials";
const FEATURE = "the access keys (accessKeys)";
const KEYS = listing("keys", "credentials", accessKeyRow, (row) => row.access);

async function fetchKeys(client: Client, user: User): Promise<z.output<typeof accessKeyRow>[]> {
  const rows = await listAll(client, KEYS, {
    path: PATH,
    permission: "iam:credentials:listCredentials",
    query: { user_id: user.id },
  });
  // A server that ignores user_id sends the caller's keys, which say nothing about this user.
  if (rows.every((row) => (row.user_id ?? user.id) === user.id)) return rows;
  throw new IamError(
    "INVALID_RESPONSE",
    `GET ${PATH} answered with another user's keys. Report it to the cloud's operator.`,
  );
}

export function addAccessKeys(client: Client, users: User[]): Promise<void> {
  return forEachUser(client, users, FEATURE, async (user) => {
    const keys: AccessKey[] = [];
    for (const { access: id, status, create_time: createdAt } of await fetchKeys(client, user)) {
      const details = client.get({ path: `${PATH}/${encode(id)}`, permission: "iam:credentials:getCredential" });
      const reply = await unlessGone(FEATURE, details, async () => {
        client.lookAgain();
        return (await fetchKeys(client, user)).every((row) => row.access !== id);
      });
      if (!reply) continue;
      const lastUse = parseReply(accessKeyReply, reply).credential.last_use_time;
      // IAM reports a key that was never used as last used when it was created.
      keys.push({ id, active: status === "active", createdAt, lastUsedAt: lastUse === createdAt ? null : lastUse });
    }
    user.accessKeys = keys.sort((a, b) => compareText(a.id, b.id));
  });
}
