// An explicit provider's settings cannot be read from the program. Ignoring one would list another account's users.
import type * as pulumi from "@pulumi/pulumi";
import type { Log } from "../provider/iam/context";
import { IamError } from "../provider/iam/errors";
import { type ConnectionKey, NETWORK_KEYS } from "../provider/iam/schema/connection";
import { isRecord } from "../provider/iam/schema/validate";
import { NAMESPACES } from "../provider/iam/settings/stack-config";

const REMEDY = "choose the account with the argument connection";

export function providerOptionError(): IamError {
  return new IamError("INVALID_ARGUMENT", `Invalid options: provider is not supported; ${REMEDY}`);
}

/** Guards a call that would read the default account under a parent which has been given a provider of its own. */
export function checkInheritedProviders(parent: pulumi.Resource | undefined, args: unknown, log: Log): void {
  if (!parent || choosesAccount(args)) return;
  for (const name of NAMESPACES.filter((namespace) => parent.getProvider(`${namespace}:index:Provider`))) {
    const problem = `The parent has an explicit ${name} provider, whose settings this package cannot read`;
    if (name === "otc-iam") throw new IamError("INVALID_ARGUMENT", `${problem}; ${REMEDY}.`);
    // Another package's provider is there for other resources, and often differs only in its region.
    log.warn(`${problem}, so the users are the default account's. If that is the wrong one, ${REMEDY}.`);
  }
}

export function choosesAccount(args: unknown): boolean {
  const connection = isRecord(args) && isRecord(args.connection) ? args.connection : {};
  return Object.entries(connection).some(
    ([key, value]) => value !== undefined && !NETWORK_KEYS.includes(key as ConnectionKey),
  );
}
