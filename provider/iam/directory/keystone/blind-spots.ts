import type { User } from "../../schema/user";
import { compareText, firstFew, quote } from "../../text";
import type { Listing, Topic } from "../directory";
import type { Api } from "./api";
import type { Domains } from "./domains";
import type { ExternalUsers } from "./external-users";

const MOST_NAMES = 5;

export function blindSpotsOf(
  api: Api,
  domains: Domains,
  external: ExternalUsers,
  domainsReadInPart: string[],
): Listing["blindSpots"] {
  async function namesOf(domainIds: Iterable<string | undefined>): Promise<string> {
    const named = await Promise.all([...new Set(domainIds)].map((id) => domains.named(id ?? "")));
    return firstFew(named.map(({ id, name = id }) => quote(name)).sort(compareText), MOST_NAMES);
  }

  async function ofLeftovers(): Promise<string | false> {
    const inLdap = await domains.inLdapAmong(domainsReadInPart.map((domainId) => ({ domainId })));
    return (
      inLdap.size > 0 &&
      !(await domains.isDefaultDriverLdap()) &&
      `If the database still has local or federated users in a domain that LDAP serves (${await namesOf(inLdap)}), ` +
        "they are not listed. Sign in with systemScope to see them."
    );
  }

  async function ofPasswords(users: User[], topics: Topic[]): Promise<(string | false)[]> {
    const facts = [topics.includes("expiry") && "password expiry", topics.includes("mfa") && "MFA"].filter(Boolean);
    if (facts.length === 0) return [];
    const { inLdap, federated } = await external(users.filter(({ enabled }) => enabled !== false));
    const unseen = `Keystone does not see the ${facts.join(" or ")} of users`;
    return [
      inLdap.length > 0 &&
        `${unseen} from LDAP (${await namesOf(inLdap.map(({ domainId }) => domainId))}). Check that in the directory.`,
      federated.length > 0 && `${unseen} who sign in through an identity provider. Check that at the provider.`,
    ];
  }

  return async (users, topics) => {
    const sentences = [
      await ofLeftovers(),
      ...(await ofPasswords(users, topics)),
      topics.includes("groups") &&
        api.scope.onlyDomainId !== undefined &&
        "A domain's token does not see the groups that its users have in other domains. Sign in with systemScope to see them.",
      topics.includes("delegations") &&
        "EC2 keys and OAuth1 access tokens also act with their owner's roles, and are not read. Review them with " +
          "`openstack ec2 credentials list --user NAME` and GET /v3/users/ID/OS-OAUTH1/access_tokens.",
    ];
    return [...[...api.unseen].sort(compareText), ...sentences.filter((sentence) => sentence !== false)];
  };
}
