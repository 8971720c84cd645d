// Whether an action in a policy can change anything in IAM, or assume an agency.
// Fingerprints follow this choice: adding an action here, or taking one out, ends the approvals of those who hold it.

/** Version 1.0 of the policy language calls the service "identity". */
const SERVICES = ["iam", "identity"];

const editing = (...things: string[]): string[] =>
  things.flatMap((thing) => ["create", "update", "delete"].map((verb) => verb + thing));
const GRANT_TARGETS = ["User", "Group", "Agency"].flatMap((holder) =>
  ["", "OnDomain", "OnProject", "OnEnterpriseProject"].map((scope) => holder + scope),
);

/** The operations that write, by type. They follow the cloud's list of IAM actions, and the calls that it leaves out. */
const WRITES: Record<string, string[]> = {
  agencies: editing("Agency"),
  credentials: editing("Credential"),
  groups: editing("Group"),
  identityProviders: editing("IdentityProvider", "Mapping", "Protocol", "OpenIDConnectConfig", "IDPMetadata"),
  mfa: [...editing("VirtualMFADevice"), "bindMFADevice", "unbindMFADevice"],
  permissions: [
    "addUserToGroup",
    "removeUserFromGroup",
    ...GRANT_TARGETS.flatMap((target) => [`grantRoleTo${target}`, `revokeRoleFrom${target}`]),
  ],
  projects: editing("Project"),
  roles: editing("Role"),
  securitypolicies: ["Password", "Login", "Protect", "ConsoleAcl", "ApiAcl"].map((name) => `update${name}Policy`),
  users: [...editing("User"), "updateUserPassword", "resetUserPassword", "setUserLoginProtect"],
};
const TYPES_WITHOUT_WRITES = ["quotas", "tokens"];
const HARMLESS_OPERATION = /^\**(get|list|head|check|query|show|describe|read|assume)/;

/** An action is `service:type:operation`. The cloud's own roles leave parts out or empty, which stands for any. */
function partsOf(action: string): [service: string, type: string, operation: string] {
  const [service = "", ...rest] = action.trim().toLowerCase().split(":");
  const operation = rest.pop() ?? "";
  return [service, rest.join(":"), operation];
}

export function mayWriteIam(action: string): boolean {
  const [service, type, operation] = partsOf(action);
  if (!SERVICES.some(matcherOf(service))) return false;
  const [isType, isOperation] = [matcherOf(type), matcherOf(operation)];
  if (Object.entries(WRITES).some(([one, operations]) => isType(one) && operations.some(isOperation))) return true;
  // Whoever names IAM itself means some action of it, which may be newer than the list.
  return SERVICES.includes(service) && !HARMLESS_OPERATION.test(operation) && !TYPES_WITHOUT_WRITES.includes(type);
}

/** The docs spell the assuming of an agency in three ways. */
const ASSUMING = ["iam:tokens:assume", "iam:agencies:assume", "identity::assume role"].map(partsOf);

export function mayAssume(action: string): boolean {
  const matchers = partsOf(action).map(matcherOf);
  return ASSUMING.some((parts) => parts.every((part, index) => matchers[index]!(part)));
}

function matcherOf(part: string): (name: string) => boolean {
  const literals = (part || "*").split(/\*+/).map((text) => text.replace(/\W/g, "\\$&"));
  const pattern = new RegExp(`^${literals.join(".*")}$`, "i");
  return (name) => pattern.test(name);
}
