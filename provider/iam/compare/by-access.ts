// Groups, grants and trusts, compared by their canonical data. What cannot be shown to be narrower is a gain.
import { describeGrant } from "../audit/access-words";
import { grantKey, placeKey } from "../audit/fingerprint";
import type { HeldAccess } from "../audit/saved-access";
import type { Grant, Term } from "../directory/access";
import { printable, quote } from "../text";
import { GROUP_WORDS, ROLE_WORDS } from "./by-name";
import { type Difference, listDifferences } from "./field";
import { matchById } from "./match";
import { roleEdit } from "./role-edits";

export function accessDifferences(before: HeldAccess, after: HeldAccess): Difference[] {
  return [...grantDifferences(before, after), ...termDifferences(before, after)];
}

export function groupDifferences(before: HeldAccess, after: HeldAccess): Difference[] {
  const [old, now] = [before, after].map(({ groups }) => groups.map(({ id, name }) => ({ id, text: name })));
  return listDifferences(old!, now!, GROUP_WORDS).map((one) => ({ ...one, field: "groups" }));
}

function grantDifferences(before: HeldAccess, after: HeldAccess): Difference[] {
  const oldGroups = new Set(before.groups.map(({ id }) => id));
  const keptGroups = new Set(after.groups.map(({ id }) => id).filter((id) => oldGroups.has(id)));
  const causeOf = ({ group, isCovered }: Grant): Pick<Difference, "group" | "administers"> => ({
    group: group && keptGroups.has(group.id) ? group : undefined,
    administers: isCovered,
  });

  const [old, now] = [before, after].map(({ grants }) =>
    grants.map((grant) => ({ id: JSON.stringify([placeKey(grant), grant.role!.id]), grant })),
  );
  const { added, removed, kept } = matchById(old!, now!);
  // A policy that was made again with the same content is the same policy.
  const [oldKeys, keys] = [before, after].map(({ grants }) => new Set(grants.map(grantKey)));
  const gained = added.map(({ grant }) => grant).filter((grant) => !oldKeys!.has(grantKey(grant)));
  const lost = removed.map(({ grant }) => grant).filter((grant) => !keys!.has(grantKey(grant)));
  // An edit is told once, at however many scopes the role is held.
  const pairs = new Map(
    kept.map(([was, { grant }]) => [`${grant.role!.id} ${grant.group?.id}`, [was.grant, grant] as const]),
  );

  return [
    ...gained.map((grant) => ({
      field: "roles",
      after: describeGrant(grant),
      isGain: true,
      message: `${ROLE_WORDS.added} ${describeGrant(grant)}${foundBy(grant)}.`,
      ...causeOf(grant),
    })),
    ...lost.map((grant) => {
      const isGain = !!grant.role!.denies && after.grants.length + after.groups.length > 0;
      const why = isGain ? " It denied actions that another role may allow." : "";
      const message = `${ROLE_WORDS.removed} ${describeGrant(grant)}${foundBy(grant)}.${why}`;
      return { field: "roles", before: describeGrant(grant), isGain, message, ...causeOf(grant) };
    }),
    ...[...pairs.values()].flatMap(([was, grant]) => {
      const edit = roleEdit(
        was.role!,
        grant.role!,
        grant.group && `, held through the group ${quote(grant.group.name)},`,
      );
      return edit ? { ...edit, field: "permissions", ...causeOf(grant) } : [];
    }),
  ];
}

/** Only a domain's name needs saying: that of a group or user is in the sentence already. */
const foundBy = ({ foundBy: [, domain] = [] }: Grant): string => (domain ? ` of the domain ${quote(domain)}` : "");

const TERM_WORDS: Record<Term["field"], [added: string, removed: string]> = {
  party: ["Now lets in", "No longer lets in"],
  assumers: ["Can now be assumed by", "Can no longer be assumed by"],
  audience: ["Now accepts", "No longer accepts"],
  signingKeys: ["Now trusts", "No longer trusts"],
  signIn: ["Now has", "No longer has"],
  mappingRules: ["Now has", "No longer has"],
};

function termDifferences(before: HeldAccess, after: HeldAccess): Difference[] {
  const [old, now] = [before, after].map(({ terms }) =>
    terms.map((term) => ({ ...term, id: `${term.field} ${term.id}`, label: printable(term.label) })),
  );
  const { added, removed, kept } = matchById(old!, now!);
  // Rules can overrule each other, so one less may give more.
  const hasRules = now!.some(({ field }) => field === "mappingRules");
  return [
    ...added.map(({ field, label }) => ({
      field,
      after: label,
      isGain: true,
      message: `${TERM_WORDS[field][0]} ${label}.`,
    })),
    // What could not be read is not known to be gone.
    ...(after.unread.length > 0 ? [] : removed).map(({ field, label }) => ({
      field,
      before: label,
      isGain: field === "mappingRules" && hasRules,
      message: `${TERM_WORDS[field][1]} ${label}.`,
    })),
    ...kept
      .filter(([was, term]) => was.value !== term.value)
      .map(([was, { field, label }]) => ({
        field,
        before: was.label,
        after: label,
        isGain: true,
        message:
          was.label === label
            ? `What it takes for ${label} to get in has changed.`
            : `${TERM_WORDS[field][0]} ${label}. Before, it was ${was.label}.`,
      })),
  ];
}
