import { Client, connectAnew } from "../client";
import type { Context } from "../context";
import { openDirectory } from "../directory";
import { delegationsQuerySchema, type DelegationsResult } from "../schema/delegation";
import { type AccountPolicy, POLICY_PARTS, policyQuerySchema } from "../schema/policy";
import { parseArguments } from "../schema/validate";
import { nowOf } from "../users/filter";
import { kindsOf, readDelegations } from "./read";

export async function getDelegations(
  args: unknown,
  context: Context,
  connect = connectAnew,
): Promise<DelegationsResult> {
  const query = parseArguments(delegationsQuerySchema, args);
  const directory = await openDirectory(connect(query.connection, context));
  const kinds = query.kinds ?? kindsOf(directory);
  const all = await readDelegations(directory, kinds, {
    now: nowOf(query),
    remedy: kinds.length > 1 ? "To do without them, name the other kinds in kinds." : "",
  });
  const delegations = [...all.keys()].filter(
    ({ inactive, isAdmin }) => (query.includeInactive || !inactive) && isAdmin === (query.isAdmin ?? isAdmin),
  );
  return { delegations };
}

export async function getAccountPolicy(args: unknown, context: Context): Promise<AccountPolicy> {
  const { connection } = parseArguments(policyQuerySchema, args);
  const directory = await openDirectory(new Client(connection, context));
  return directory.policy(POLICY_PARTS);
}
