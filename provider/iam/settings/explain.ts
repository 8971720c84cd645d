// Tells the user what became of their settings. Keys are named, and values never.
import { CONNECTION_KEYS, type Connection, type ConnectionKey } from "../schema/connection";
import type { Account, Outcome } from "./merge";
import { hasAny, PROOFS } from "./methods";
import type { Places } from "./source";

/** Settings that turn a sign-in towards other users. */
const REDIRECTIONS: ConnectionKey[] = ["agencyName", "trustId", "identityEndpoint"];
const ACCOUNT_KEYS: ConnectionKey[] = [...REDIRECTIONS, "agencyDomainName", "domainName", "domainId"];

/** Where each of `settings` came from. */
export function placesOf(account: Account, settings: Connection): Places {
  const pairs = CONNECTION_KEYS.filter((key) => settings[key] !== undefined).map((key) => {
    const { places, name, anonymousName = name } = account.sourceOf(key)!;
    return [key, places?.[key] ?? anonymousName];
  });
  return Object.fromEntries(pairs) as Places;
}

function keysIn({ source }: Outcome): ConnectionKey[] {
  return CONNECTION_KEYS.filter((key) => source.settings[key] !== undefined);
}

/** What each source gave, or why it gave nothing. */
export function findingsOf({ outcomes }: Account): string[] {
  return outcomes.flatMap((outcome) => {
    const { source, taken, clash } = outcome;
    const present = keysIn(outcome);
    const unused = present.filter((key) => !taken.includes(key));
    const found = `${present.join(", ")} in ${source.name}`;
    const remark = clash
      ? `, left out because it names another ${clash}`
      : unused.length > 0
        ? ` (not used: ${unused.join(", ")})`
        : "";
    return [...(present.length > 0 ? [found + remark] : []), ...(source.notes ?? [])];
  });
}

export function warningsOf(account: Account): string[] {
  const ofSources = account.outcomes.flatMap(({ source, taken }) => (taken.length > 0 && source.warnings) || []);
  return [...ofSources, ...surprisesOf(account)];
}

/** Settings that were passed over although the user probably meant them. */
function surprisesOf(account: Account): string[] {
  const { outcomes, settings } = account;
  return outcomes.flatMap(({ source: { name, settings: theirs, chosen }, clash }) => {
    const isInUse = (key: ConnectionKey): boolean =>
      !clash && theirs[key] !== undefined && theirs[key] === settings[key];
    const hasOtherProof = hasAny(theirs, PROOFS) && !PROOFS.some(isInUse);
    const remedy = "Unset those to use it.";
    if (chosen && hasOtherProof)
      return [`The credentials in ${name} are not used, because other settings come first. ${remedy}`];
    if (chosen && clash)
      return [`Nothing in ${name} is used, because settings that come first name another ${clash}. ${remedy}`];
    if (chosen) {
      // An argument or config overrules an entry on purpose, while a variable may be left over.
      const overruled = ACCOUNT_KEYS.filter(
        (key) => theirs[key] && !isInUse(key) && (account.sourceOf(key)?.isAmbient ?? true),
      );
      return overruled.map((key) => `The ${key} in ${name} is not used, because other settings come first. ${remedy}`);
    }
    // Beside someone else's credentials these are theirs.
    return (hasOtherProof ? [] : REDIRECTIONS)
      .filter((key) => theirs[key] && !settings[key])
      .map((key) => `The ${key} in ${name} is not used: the credentials are complete without it. Set it beside them.`);
  });
}
