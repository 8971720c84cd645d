// A role or policy as it is stored. Fingerprints are made from what this file returns, so that never changes.
import { canonicalJson, isObject, sortedSetBy } from "../../canonical";
import { type Policy, type Statement, statementKey, type StoredRole } from "../access";
import { mayWriteIam } from "./actions";
import { makesAdmin } from "./policies";

export interface RoleRow {
  id: string;
  name: string;
  display_name?: string | null;
  domain_id?: string | null;
  policy?: unknown;
  isListedAsCustom?: boolean;
}

/** Every list in a policy is a set. */
const canonical = (value: unknown): string => canonicalJson(value, () => true);

export function policyOf(document: unknown): Policy {
  if (!isObject(document) || !Array.isArray(document.Statement) || !document.Statement.every(isObject))
    return { statements: [], rest: canonical(document) };
  return {
    statements: sortedSetBy(document.Statement.flatMap(statementsOf), statementKey),
    rest: canonical({ ...document, Statement: undefined }),
  };
}

/** One for each action, so that it does not matter how actions are spread over statements. */
function statementsOf(statement: Record<string, unknown>): Statement[] {
  const { Effect, Action, Resource, Condition } = statement;
  const actions = [Action].flat();
  if (typeof Effect !== "string" || !actions.every((action) => typeof action === "string"))
    return [{ effect: String(Effect).toLowerCase(), action: null, rest: canonical(statement), label: "actions" }];
  const rest = canonical({
    ...statement,
    Sid: undefined,
    Effect: undefined,
    Action: undefined,
    Resource: typeof Resource === "string" ? [Resource] : Resource,
    Condition: canonical(Condition) === "{}" ? undefined : Condition,
  });
  // The cloud ignores the case of an action's type and operation, but not that of its service.
  return actions.map((label) => ({
    effect: Effect.toLowerCase(),
    action: label.replace(/:.*/s, (end) => end.toLowerCase()),
    rest,
    label,
  }));
}

export function storedRole(row: RoleRow): StoredRole {
  const { id, name, display_name, domain_id, policy: document } = row;
  const isCustom = row.isListedAsCustom || !!domain_id || name.startsWith("custom_");
  const policy = document == null ? null : policyOf(document);
  // The cloud's presets of version 1.0 deny IAM, and yet one token can hold them beside Security Administrator.
  const isPreset = !isCustom && isObject(document) && document.Version === "1.0";
  return {
    id,
    name,
    ...(display_name && { displayName: display_name }),
    ...(isCustom && { policy }),
    ...(!isPreset && policy?.statements.some(({ effect }) => effect === "deny") && { denies: true }),
  };
}

/** What makes an administrator, and a custom policy that holds one back. */
export function isCovered(row: RoleRow, { policy }: StoredRole): boolean {
  const guardsIam = policy?.statements.some(({ effect, action }) => effect === "deny" && mayWriteIam(action ?? "*"));
  return !!guardsIam || makesAdmin(row) !== undefined;
}
