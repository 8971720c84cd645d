// Runs an audit on a directory whose answers the test states, for what only a Keystone can hold.
import { auditUsers } from "../../provider/iam/audit";
import * as directories from "../../provider/iam/directory";
import { recordingContext } from "./helpers";

const nothingToAdd = async () => [];

/** A user may have `rights`. `delegations` are records of any kind. The rest replaces parts of the directory. */
export async function auditOf({ users = [{ name: "someone" }], delegations = [], ...parts }, args) {
  const access = async () => ({ grants: [], terms: [], unread: [] });
  const records = delegations.map((one) => ({ access, ...one }));
  const ofKind = (kind) => [kind, async () => records.filter((one) => one.kind === kind)];
  const directory = {
    serverName: "Keystone",
    list: async () => ({
      users: users.map(({ name, id = name }) => ({ id, name, passwordExpiresAt: null })),
      unlisted: async () => [],
      again: async (some) => some,
      blindSpots: parts.blindSpots ?? (async () => []),
    }),
    account: async () => undefined,
    roles: {
      rightsOf: async (asked) =>
        asked.map(({ id }) => ({
          assignments: [],
          grants: [],
          ...users.find((one) => (one.id ?? one.name) === id).rights,
        })),
    },
    facts: { mfa: nothingToAdd, accessMode: nothingToAdd },
    delegations: Object.fromEntries(["identityProvider", "trust", "applicationCredential"].map(ofKind)),
    ...parts,
    ...(parts.sources && { delegations: parts.sources }),
  };
  const opening = jest.spyOn(directories, "openDirectory").mockResolvedValue(directory);
  const context = recordingContext();
  try {
    const result = await auditUsers({ ...args, connection: { authUrl: "http://127.0.0.1:9", token: "t" } }, context);
    return { ...result, warnings: context.lines.warn };
  } finally {
    opening.mockRestore();
  }
}
