import * as pulumi from "@pulumi/pulumi";
import { UserList } from "pulumi-otc-iam";
import { Reminder } from "./reminder";

const expiring = new UserList("expiring", {
  passwordExpiresWithinDays: new pulumi.Config().requireNumber("days"),
  // It changes with every visit to the console, and would show as a diff.
  omitFields: ["lastProjectId"],
});

// The list is known during a preview, so the preview shows the reminders too.
expiring.users.apply((users) => {
  for (const { id, name, passwordExpiresAt } of users) {
    // Names repeat across Keystone domains and may hold characters that a URN cannot.
    new Reminder(`${name.replace(/[^\w.-]/g, "_")}-${id.slice(0, 8)}`, {
      userName: name,
      expiresAt: passwordExpiresAt!,
    });
  }
});

export const reminded = expiring.names;
