import { IamError } from "../errors";
import type { Account } from "./merge";

/** Refuses what other tools can do and this package cannot, before anything is sent. */
export function assertSupported(account: Account): void {
  const { consulted, hasCredentials, method } = account;
  // Such a flow's password is not meant for IAM. Another credential beside it is good: getting one is the way out.
  const source = consulted.find(({ authType }) => authType && !authType.means);
  if (source && (!hasCredentials || method?.name === "password")) {
    throw new IamError(
      "INVALID_SETTINGS",
      `${source.authType!.label} in ${source.name} is a way to sign in that is not supported, so nothing was sent. ` +
        "Get a token with it (`openstack token issue`) and set OS_TOKEN, or use an application credential or access key.",
    );
  }
  const trust = account.sourceOf("trustId");
  if (trust && method && method.name !== "password" && method.name !== "token") {
    throw new IamError(
      "INVALID_SETTINGS",
      `trustId in ${trust.name} cannot be used with the method ${method.name}. Use the trustee's password or token.`,
    );
  }
}

/**
 * The auth type that lists the method in use beside others. That method is sent alone, which is enough unless the user
 * has a rule for MFA.
 */
export function partlyMetAuthType({ consulted, method }: Account): string | undefined {
  return consulted.find(({ authType }) => !authType?.means && authType?.factors?.includes(method?.name))?.authType
    ?.label;
}
