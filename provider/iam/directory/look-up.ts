import type { Client } from "./client";
import { each } from "./each";
import { hasCode, IamError } from "../errors";
import type { User } from "../schema/user";
import { fetchUserRows } from "./user-rows";

const PROGRESS_INTERVAL_MS = 5000;

/** A 404 means that the server lacks the feature, unless what was asked about `isGone`. It never means "none". */
export async function unlessGone<T>(
  feature: string,
  work: Promise<T>,
  isGone?: () => Promise<boolean>,
): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (!hasCode(error, "NOT_FOUND", "METHOD_NOT_ALLOWED")) throw error;
    if (await isGone?.()) return undefined;
    throw new IamError(
      "UNSUPPORTED",
      `This server does not offer ${feature}: it answered ${error.status}. Plain Keystone has no facts on MFA, keys or ` +
        "logins. Leave out the argument or the audit rule that needs this.",
      error,
    );
  }
}

/** Runs a look-up for each user, a few at a time, and passes over users who were deleted meanwhile. */
export async function forEachUser(
  client: Client,
  users: User[],
  feature: string,
  lookUp: (user: User) => Promise<void>,
): Promise<void> {
  let done = 0;
  const progress = setInterval(
    () => client.log.info(`Read ${feature} of ${done} of ${users.length} users.`),
    PROGRESS_INTERVAL_MS,
  );
  try {
    await each(users, async (user) => {
      await unlessGone(feature, lookUp(user), async () => {
        client.lookAgain();
        // Not by name: a user who was only renamed is still there.
        return (await fetchUserRows(client, { domain_id: user.domainId })).every(({ id }) => id !== user.id);
      });
      done++;
    });
  } finally {
    clearInterval(progress);
  }
}
