import { PolicyPack } from "@pulumi/policy";

interface User {
  id: string;
  name: string;
  enabled?: boolean;
  passwordExpiresAt?: string | null;
}

new PolicyPack("otc-iam", {
  policies: [
    {
      name: "no-expired-passwords",
      description: "No UserList may hold an enabled user whose password has expired.",
      enforcementLevel: "mandatory",
      validateResource({ type, props }, reportViolation) {
        if (type !== "pulumi-nodejs:dynamic/otc-iam:UserList") return;
        // A policy sees the resource's inputs, in which the users are keyed by name.
        for (const { id, name, enabled, passwordExpiresAt } of Object.values<User>(props.users)) {
          const who = JSON.stringify(props.secret ? id : name);
          if (passwordExpiresAt === undefined) {
            reportViolation(`The expiry of ${who} cannot be checked. Take passwordExpiresAt out of omitFields.`);
          } else if (enabled !== false && passwordExpiresAt && Date.parse(passwordExpiresAt) <= Date.now()) {
            reportViolation(`The password of ${who} expired at ${passwordExpiresAt}.`);
          }
        }
      },
    },
  ],
});
