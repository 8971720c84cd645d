import { z } from "zod";
import { errorWithRemedy } from "../../errors";
import { encode } from "../../http/request";
import type { AccessKey, User } from "../../schema/user";
import { compareText, printable } from "../../text";
import { id, optionalText, time } from "../../client/fields";
import { rowsAt } from "../../client/paging";
import { unreadable } from "../user-rows";
import { type Api, resource, unlessGone } from "./api";
import { lookUpEach } from "./users";

const PATH = "/v3.0/OS-CREDENTIAL/credentials";
const FEATURE = "the access keys (accessKeys)";

const keyRow = z.looseObject({ access: id, user_id: optionalText });
type KeyRow = z.output<typeof keyRow>;
const KEYS = rowsAt("credentials", keyRow, (row) => row.access);
const keyFields = z.object({
  status: z
    .string()
    .toLowerCase()
    .pipe(z.enum(["active", "inactive"])),
  create_time: time.pipe(z.string()),
});
const keyReply = z.object({ credential: z.object({ last_use_time: time.nullish().catch(undefined) }) });

async function fetchKeys(api: Api, user: User): Promise<KeyRow[]> {
  const rows = await api.list(resource(PATH, "iam:credentials:listCredentials", { user_id: user.id }), KEYS);
  // A server that ignores user_id sends the caller's keys, which say nothing about this user.
  if (rows.every((row) => (row.user_id ?? user.id) === user.id)) return rows;
  throw errorWithRemedy(
    "INVALID_RESPONSE",
    `GET ${PATH} answered with another user's keys.`,
    "Report it to the cloud's operator.",
    { field: "user_id" },
  );
}

/** Undefined if the key was deleted meanwhile. Its `lastUsedAt` is undefined if the server does not say. */
async function readKey(api: Api, user: User, row: KeyRow): Promise<Partial<AccessKey> | undefined> {
  const { access: id } = row;
  const fields = keyFields.safeParse(row).data;
  if (!fields) throw unreadable(user, "status or create_time", ` of the access key ${printable(id)}`);
  const details = api.get(resource(`${PATH}/${encode(id)}`, "iam:credentials:getCredential"), keyReply);
  const reply = await unlessGone(FEATURE, details, async () => {
    api.client.lookAgain();
    return (await fetchKeys(api, user)).every(({ access }) => access !== id);
  });
  if (!reply) return undefined;
  const { status, create_time: createdAt } = fields;
  const lastUse = reply.credential.last_use_time;
  // IAM reports a key that was never used as last used when it was created.
  return { id, active: status === "active", createdAt, lastUsedAt: lastUse === createdAt ? null : lastUse };
}

export function addAccessKeys(api: Api, users: User[]): Promise<User[]> {
  return lookUpEach(api, users, FEATURE, async (user) => {
    const read = await Promise.all((await fetchKeys(api, user)).map((row) => readKey(api, user, row)));
    const keys = read.filter((key) => key !== undefined) as AccessKey[];
    user.accessKeys = keys.sort((a, b) => compareText(a.id, b.id));
  });
}
