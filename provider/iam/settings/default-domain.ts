import { hasAny } from "./methods";
import { looksLikeId, type Source } from "./source";

/**
 * Fills in the user's and the project's domain where the source names neither them nor the domain to read.
 * `spell` turns a key of clouds.yaml into the source's own word for it, which `lookUp` takes.
 */
export function withDefaultDomain(
  source: Source,
  spell: (key: string) => string,
  lookUp: (spelling: string) => string | undefined,
): Source {
  const read = (key: string): string => lookUp(spell(key))?.trim() ?? "";
  const key = ["default_domain_id", "default_domain_name", "default_domain"].find(read);
  if (!key || hasAny(source.settings, ["domainId", "domainName"])) return source;

  // Tools disagree on whether the plain one is a name or an id.
  const kind = key === "default_domain_id" || (key === "default_domain" && looksLikeId(read(key))) ? "Id" : "Name";
  const [settings, places] = [{ ...source.settings }, { ...source.places }];
  for (const owner of settings.projectName ? (["user", "project"] as const) : (["user"] as const)) {
    if (hasAny(settings, [`${owner}DomainId`, `${owner}DomainName`])) continue;
    settings[`${owner}Domain${kind}`] = read(key);
    places[`${owner}Domain${kind}`] = `${spell(key)} in ${source.name}`;
  }
  return { ...source, settings, places };
}
