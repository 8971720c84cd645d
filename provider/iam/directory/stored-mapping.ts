// A mapping's rules as they are stored. Fingerprints are made from what this file returns, so that never changes.
// It is apart from mappings.ts, which works out what the rules give and may learn to do that better.
import { canonicalJson, isObject, jsonIn, sortedSet } from "../canonical";
import { quote } from "../text";
import type { Term } from "./access";

/** The other lists keep their order: `{0}` counts the claims, and the first rule that names a user wins. */
const SETS = ["any_one_of", "not_any_of", "whitelist", "blacklist", "roles"];

export function ruleTerms(protocol: string, rules: unknown): Term[] {
  return [rules].flat().map((rule, index) => {
    const value = canonicalJson(respelt(rule), (key) => SETS.includes(key));
    const label = `rule ${index + 1} of the mapping for ${quote(protocol)}: ${value}`;
    return { field: "mappingRules", id: JSON.stringify([protocol, index]), value, label };
  });
}

/** Without what only repeats a default, and with a list of groups in one spelling. */
function respelt(rule: unknown): unknown {
  return JSON.parse(JSON.stringify(rule ?? null), (key, value: unknown) => {
    if (key === "regex" && value === false) return undefined;
    if (key === "user" && isObject(value) && value.type === "ephemeral") return { ...value, type: undefined };
    // Python reads some of JSON's escapes in another way.
    if ((key !== "groups" && key !== "group_ids") || typeof value !== "string" || value.includes("\\")) return value;
    const list = jsonIn(value);
    return Array.isArray(list) && list.every(isText) ? JSON.stringify(sortedSet(list)) : value;
  });
}

const isText = (value: unknown): value is string => typeof value === "string";

/** LDAP and most databases ignore case, and some ignore accents and outer spaces. */
const fold = (text: string): string => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();

/** The names and ids that a mapping has for one kind of thing. */
export class Mentions {
  private readonly words = new Set<string>();
  private isOpen = false;

  get isEmpty(): boolean {
    return !this.isOpen && this.words.size === 0;
  }

  /** A name that the server did not give may be any. */
  has(word: string | undefined): boolean {
    return word === undefined ? !this.isEmpty : this.isOpen || this.words.has(fold(word));
  }

  /** A placeholder, and whatever is not text, stands for anything. */
  add(word: unknown): void {
    if (isText(word) && !/[{}]/.test(word)) this.words.add(fold(word));
    else if (word != null) this.isOpen = true;
  }
}

export type Reach = Record<"groups" | "users" | "roles" | "domains", Mentions>;

const ANYTHING = "{}";
const QUOTED = /"[^"\\]*"|'[^'\\]*'/g;

/** All that the rules could give by any reading of them. Conditions, whitelists and domains narrow nothing here. */
export function reachOf(rules: unknown[]): Reach {
  const reach = { groups: new Mentions(), users: new Mentions(), roles: new Mentions(), domains: new Mentions() };
  const { groups, users, roles, domains } = reach;
  const openAll = (): void => Object.values(reach).forEach((mentions) => mentions.add(ANYTHING));

  function addReference(mentions: Mentions, reference: unknown): void {
    if (reference == null) return;
    if (!isObject(reference) || (reference.id ?? reference.name) == null) return mentions.add(ANYTHING);
    mentions.add(reference.id);
    mentions.add(reference.name);
    addReference(domains, reference.domain);
  }

  function addList(list: unknown): void {
    if (list == null) return;
    for (const word of wordsIn(list)) groups.add(word);
    // A value that is passed on can name a domain of its own.
    if (groups.has(ANYTHING)) domains.add(ANYTHING);
  }

  function addProjects(projects: unknown): void {
    for (const project of [projects ?? []].flat()) {
      if (!isObject(project) || !Array.isArray(project.roles)) roles.add(ANYTHING);
      else for (const role of project.roles) addReference(roles, role);
    }
  }

  for (const entry of rules.flatMap((rule) => (isObject(rule) && Array.isArray(rule.local) ? rule.local : [null]))) {
    if (!isObject(entry)) {
      openAll();
      continue;
    }
    const { user, group, groups: names, group_ids, domain, projects, projects_json, ...unknown } = entry;
    if (isObject(user) && (user.type ?? "ephemeral") !== "ephemeral") addReference(users, user);
    addReference(groups, group);
    addReference(domains, domain);
    addList(names);
    addList(group_ids);
    addProjects(projects);
    addProjects(projects_json);
    if (Object.keys(unknown).length > 0) openAll();
  }
  return reach;
}

/** The domains that a new user can be put in by any reading of these rules, besides the provider's own. */
export function homesIn(rules: unknown, schemaVersion: string): Mentions {
  const homes = new Mentions();
  const entries = [rules].flat().flatMap((rule) => (isObject(rule) && Array.isArray(rule.local) ? rule.local : []));
  for (const { user, domain } of entries.filter(isObject)) {
    const own = isObject(user) && (user.type ?? "ephemeral") === "ephemeral" ? user.domain : undefined;
    for (const home of [own, schemaVersion === "1.0" ? undefined : domain].filter(isObject)) {
      homes.add(home.id);
      homes.add(home.name);
    }
  }
  return homes;
}

/** One name, or a list of plain quoted ones. Python can spell a name in many other ways. */
function wordsIn(list: unknown): string[] {
  if (!isText(list)) return [ANYTHING];
  if (!list.includes("[")) return [list];
  const isPlain = /^\[(q(,q)*,?)?]$/.test(list.replace(/q/g, "x").replace(QUOTED, "q").replace(/\s/g, ""));
  return isPlain ? [list, ...(list.match(QUOTED) ?? []).map((word) => word.slice(1, -1))] : [ANYTHING];
}
