import { IamError } from "../errors";
import { quote } from "../text";

export interface Domain {
  id: string;
  name?: string;
}

export const hasName = (domain: Domain, name: string): boolean => domain.name?.toLowerCase() === name.toLowerCase();

/** For a filter that names none of the `known` domains. `isLimited` says that the credentials see no others. */
export function unknownDomain(
  key: "domainId" | "domainName",
  value: string,
  known: Domain[],
  isLimited: boolean,
): IamError {
  const [own] = known;
  const other = key === "domainId" ? "domainName" : "domainId";
  const isMixedUp = known.some((domain) => (key === "domainId" ? hasName(domain, value) : domain.id === value));
  const mixUp = isMixedUp && `That is a domain's ${key === "domainId" ? "name" : "id"}: give it as ${other}.`;
  if (!isLimited || !own) {
    return new IamError(
      "DOMAIN_NOT_FOUND",
      `No domain has the ${key} ${quote(value)}. ${mixUp || "Check the spelling."}`,
    );
  }
  const seen = quote(key === "domainName" ? (own.name ?? own.id) : own.id);
  return new IamError(
    "WRONG_ACCOUNT",
    `${key} asks for ${quote(value)}, but the credentials can see only the domain ${seen}. ` +
      (mixUp || `Use credentials for that domain, or drop ${key}.`),
  );
}
