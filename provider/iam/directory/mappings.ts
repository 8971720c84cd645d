// What an identity provider's mapping can give, on both servers.
import { anyMakesAdmin, type Assignment, type Reason, type Rights } from "./directory";
import { type Offer, RuleReader, type Target } from "./mapping-rule";
import { listedByCloud, ruleSchema } from "./mapping-syntax";

export interface Mapping {
  offers: Offer[];
  hasUnreadableRule: boolean;
}

/** Undefined stands for a rule that cannot be read. */
export function readRules(rules: unknown, listedIn = listedByCloud): (RuleReader | undefined)[] {
  const read = (Array.isArray(rules) ? rules : [undefined]).map((rule) => ruleSchema.safeParse(rule).data);
  return read.map((rule) => rule && new RuleReader(rule, listedIn));
}

export function readMapping(rules: unknown, listedIn = listedByCloud): Mapping {
  const read = readRules(rules, listedIn);
  return { offers: read.flatMap((rule) => rule?.offers() ?? []), hasUnreadableRule: read.includes(undefined) };
}

const UNREADABLE: Reason = {
  sentence: "A mapping rule cannot be read, so it may give anything.",
  terms: ["unreadable"],
  makesAdmin: true,
};

export interface GroupRights extends Target {
  assignments: Assignment[];
  /** Its members administer whatever its roles are. */
  isAdminGroup?: boolean;
}

/** What a mapping can give by way of these groups. */
export function mappedRights({ offers, hasUnreadableRule }: Mapping, groups: GroupRights[]): MappedRights {
  const assignments: Assignment[] = [];
  const reasons = hasUnreadableRule ? [UNREADABLE] : [];
  for (const group of groups) {
    const { id, name = id } = group;
    const fitting = offers.filter((offer) => offer.kind === "group" && offer.fits(group));
    if (fitting.length > 0) assignments.push(...group.assignments);
    const makesAdmin = group.isAdminGroup || anyMakesAdmin(group.assignments);
    reasons.push(...fitting.map(({ reason }) => ({ ...reason("the group", name, makesAdmin), group: name })));
  }
  return { assignments, reasons };
}

export type MappedRights = Required<Pick<Rights, "assignments" | "reasons">>;
