// A stage is the number of days before the expiry at which a reminder is due. Stage 0 is the expiry itself.
import * as pulumi from "@pulumi/pulumi";
import type { User } from "pulumi-otc-iam";

const DAY_MS = 86_400_000;

/** An older expiry is no news, and a first run should not write to every dormant account. */
const NEWS_FOR_DAYS = 30;

export interface Due {
  user: User;
  expiresAt: string;
  daysLeft: number;
  stage: number;
}

/** Reads `14,7,1` or `[14, 7, 1]`, and adds the expiry. */
export function parseStages(text: string): number[] {
  const days = text.replace(/^\[|]$/g, "").split(",");
  if (!days.every((day) => /^\s*\d+\s*$/.test(day))) {
    throw new pulumi.RunError(`The config key days is ${JSON.stringify(text)}. Give whole days, such as 14,7,1.`);
  }
  return [0, ...days.map(Number)];
}

/** Each user is at the latest stage reached, so a stage that passed between two runs is skipped. */
export function whoIsDue(users: User[], stages: number[], now: Date): Due[] {
  return users.flatMap((user) => {
    const expiresAt = user.passwordExpiresAt;
    if (!expiresAt) return [];
    const daysLeft = (Date.parse(expiresAt) - now.getTime()) / DAY_MS;
    const reached = stages.filter((stage) => daysLeft <= stage);
    if (reached.length === 0 || daysLeft < -NEWS_FOR_DAYS) return [];
    return [{ user, expiresAt, daysLeft, stage: Math.min(...reached) }];
  });
}
