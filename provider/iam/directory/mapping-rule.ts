// What one rule of a mapping can hand out. In doubt it can give more, never less.
// Keystone puts the claims into `groups` first, and then reads the text as a Python list. So the claim `['admin']` gets past
// a blacklist. `x-{1}` gives only groups that start with `x-`, but `{1}-x` and `["x-{1}"]` can give any. An entry of a
// whitelist can name a group of any domain, as `JSON:{…}`.
import { quote } from "../text";
import type { Reason } from "./directory";
import type { Domain } from "./domain-errors";
import {
  type Claim,
  type Entry,
  isChosen,
  type Listed,
  type ListReader,
  type Named,
  type Reference,
  type Rule,
  valuesOf,
} from "./mapping-syntax";
import { Template, type Values } from "./mapping-template";

export interface Target {
  id: string;
  /** Absent if the server does not say, so that any name may be its own. */
  name?: string;
  domain?: Domain;
}

/** One thing that a rule hands out at sign-in: a group, a role on a project, or the identity of an existing user. */
export interface Offer {
  kind: "group" | "role" | "user";
  fits(target: Target): boolean;
  /** Says who gets it, where `what` is such as "the group" and `name` is that group's. */
  reason(what: string, name: string, makesAdmin: boolean): Reason;
  /** For a role: the project's name, which may hold a placeholder. */
  project?: string;
}

/** A user whom Keystone makes at the first sign-in. */
export interface NewUser extends Pick<Offer, "reason"> {
  /** What the provider calls the user, if the rule fixes that. */
  uniqueId?: string;
  /** Absent if the user has no domain of its own. */
  isIn?: DomainTest;
}

export type DomainTest = (domain: Domain) => boolean;

export class RuleReader {
  private readonly conditions: Claim[];
  private readonly passed: Values[];

  constructor(
    private readonly rule: Rule,
    private readonly listedIn: ListReader,
  ) {
    // A claim with a condition fills no placeholder.
    this.conditions = rule.remote.filter((claim) => claim.any_one_of ?? claim.not_any_of);
    this.passed = rule.remote.filter((claim) => !this.conditions.includes(claim)).map(valuesOf);
  }

  offers(): Offer[] {
    return this.rule.local.flatMap((entry) => [
      ...this.existingUsers(entry),
      ...this.groups(entry),
      ...this.roles(entry),
    ]);
  }

  /** A rule that names nobody signs in whomever the web server names. */
  newUsers(): NewUser[] {
    const users = this.rule.local.flatMap(({ user }) => user ?? []);
    return (users.length > 0 ? users.filter(isNew) : [{}]).map(({ id, name, domain }: User) => {
      const uniqueId = this.parse(id || name || undefined)?.fixed;
      const isIn = (domain?.id ?? domain?.name) === undefined ? undefined : this.domainTest(domain);
      return { uniqueId, isIn, reason: this.reason("user", uniqueId === undefined) };
    });
  }

  /** Those that stand beside an entry's other keys. */
  entryDomains(): DomainTest[] {
    return this.rule.local.flatMap(({ domain }) => (domain ? this.domainTest(domain) : []));
  }

  /** Keystone looks a name up in the domain. Without a name it takes the id, and passes over the domain. */
  private existingUsers({ user }: Entry): Offer[] {
    if (!user || isNew(user)) return [];
    const [{ id, name }, domain] = [this.reference(user), this.reference(user.domain)];
    const offers: Offer[] = [];
    if (name) {
      const fits: Offer["fits"] = (target) => name.fits(target.name) && fitsBy("name", domain, target.domain);
      offers.push(this.offer("user", isChosen(user.name), fits));
    }
    if (!name || (id && name.fits("")))
      offers.push(this.offer("user", isChosen(user.id), (target) => fitsBy("id", { id }, target)));
    return offers;
  }

  private groups({ group, groups, group_ids, domain }: Entry): Offer[] {
    const offer = (chosen: boolean, wanted: Reference, where: Reference): Offer =>
      this.offer("group", chosen, (target) => fitsBy("id", wanted, target) && fitsBy("id", where, target.domain));
    const list = (text: string | undefined): Listed[] => (text === undefined ? [] : this.listedIn(text, this.passed));
    return [
      ...(group ? [offer(isChosen(group.id ?? group.name), this.reference(group), this.reference(group.domain))] : []),
      ...list(groups).map((one) => offer(one.isChosen, { name: one.name }, one.domain ?? this.reference(domain))),
      ...list(group_ids).map((one) => offer(one.isChosen, { id: one.name }, {})),
    ];
  }

  private roles({ projects = [], projects_json }: Entry): Offer[] {
    const fromClaim = typeof projects === "string" || projects_json !== undefined ? [ANY_PROJECT] : [];
    return [...fromClaim, ...(typeof projects === "string" ? [] : projects)].flatMap(({ name: project, roles }) =>
      roles.map((role) => {
        const wanted = this.reference(role);
        return {
          ...this.offer("role", isChosen(role.id ?? role.name), (target) => fitsBy("id", wanted, target)),
          project,
        };
      }),
    );
  }

  private offer(kind: Offer["kind"], chosen: boolean, fits: Offer["fits"]): Offer {
    return { kind, fits, reason: this.reason(kind, chosen) };
  }

  private reason(kind: Offer["kind"], chosen: boolean): Offer["reason"] {
    const terms = this.conditions.map(({ type, regex = false, any_one_of, not_any_of }) => [
      type,
      regex,
      any_one_of,
      not_any_of,
    ]);
    return (what, name, makesAdmin) => ({
      sentence: `${whoGets(this.conditions, chosen)} ${what} ${quote(name)}.`,
      terms: [kind, name, chosen, terms],
      makesAdmin,
    });
  }

  private domainTest(domain: Named | undefined): DomainTest {
    const wanted = this.reference(domain);
    return (target) => fitsBy("id", wanted, target);
  }

  private reference({ id, name }: Named = {}): Reference {
    return { id: this.parse(id), name: this.parse(name) };
  }

  private parse(text: string | undefined): Template | undefined {
    return text === undefined ? undefined : Template.parse(text, this.passed);
  }
}

type User = NonNullable<Entry["user"]>;
const isNew = ({ type = "ephemeral" }: User): boolean => type === "ephemeral";

const ANY_PROJECT: { name: string; roles: Named[] } = { name: "{}", roles: [{}] };

/** The server goes by `first`, and by the other key only where `first` is absent or comes out empty. */
function fitsBy(first: "id" | "name", reference: Reference, target: Domain | undefined): boolean {
  const second = first === "id" ? "name" : "id";
  const [preferred, fallback] = [reference[first], reference[second]];
  if (preferred?.fits(target?.[first])) return true;
  if (fallback) return (!preferred || preferred.fits("")) && fallback.fits(target?.[second]);
  return !preferred;
}

function whoGets(conditions: Claim[], chosen: boolean): string {
  const whose = conditions
    .map(({ type, regex, any_one_of, not_any_of = [] }) => {
      const verb = any_one_of ? (regex ? "matches" : "is") : regex ? "does not match" : "is not";
      return `whose ${quote(type)} ${verb} ${(any_one_of ?? not_any_of).map(quote).join(" or ")}`;
    })
    .join(" and ");
  if (chosen) return whose ? `Among those ${whose}, the provider chooses who gets` : "The provider chooses who gets";
  if (conditions.some(({ any_one_of }) => any_one_of)) return `Anyone ${whose} gets`;
  return `Everyone at the provider${whose && ` ${whose}`} gets`;
}
