// What the cloud's API does not show. Saying so costs no request, and so no permission.
import type { User } from "../../schema/user";
import { quote } from "../../text";
import type { DelegationRecord, Topic } from "../directory";
import type { Provider } from "./federation";

/** What the call has read of the delegations. */
export interface DelegationsRead {
  agencies?: DelegationRecord[];
  providers?: Provider[];
}

const PROVIDERS_UNREAD =
  "People who sign in through an identity provider may be in no list of users. " +
  "To see the providers and what they give, turn on the rule delegatedAdministrator or run otc-iam delegations.";
const API_SIGN_INS =
  "The server does not say whether login protection by a device also covers sign-ins to the API. Check that setting in the console.";
const TRUSTED_ACCOUNTS =
  "An agency trusts a whole account, and the server does not say who in that account uses it. Ask that account's owner.";

export function blindSpots(users: User[], topics: Topic[], read: DelegationsRead): string[] {
  const { agencies = [], providers } = topics.includes("delegations") ? read : {};
  const hasMfa = topics.includes("mfa");
  const usesApi = ({ enabled, loginProtection, accessMode }: User): boolean =>
    enabled !== false && !!loginProtection && accessMode !== "console";
  return [
    ...(providers ? providers.flatMap((provider) => behindProvider(provider, hasMfa)) : [PROVIDERS_UNREAD]),
    ...(hasMfa ? apiSignIns(users.filter(usesApi)) : []),
    ...(agencies.some(({ isService }) => !isService) ? [TRUSTED_ACCOUNTS] : []),
  ];
}

function apiSignIns(users: User[]): string[] {
  const open = users.filter(({ loginProtection }) => loginProtection === "sms" || loginProtection === "email");
  const names = open.map(({ name }) => quote(name)).join(", ");
  const byMessage =
    `The password alone gets an API token for ${names}, because a text message or a mail protects only the console. ` +
    "Switch them to a virtual MFA device, or take away their programmatic access.";
  return [...(open.length > 0 ? [byMessage] : []), ...(open.length < users.length ? [API_SIGN_INS] : [])];
}

function behindProvider({ id, isEnabled, protocols, ssoType }: Provider, hasMfa: boolean): string[] {
  if (!isEnabled || protocols.length === 0) return [];
  const through = `sign in through the identity provider ${quote(id)}`;
  if (ssoType !== "iam_user_sso")
    return [
      `People who ${through} are in no list of users. Review them, and their MFA, in the provider's own directory.`,
    ];
  return hasMfa ? [`Users who ${through} skip login protection. Check that the provider itself demands MFA.`] : [];
}
