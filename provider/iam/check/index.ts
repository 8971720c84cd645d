// Tries everything once on a real account. What it returns has no name of a user and no secret, so it can be shared.
import { auditUsers } from "../audit";
import type { TokenScope } from "../auth/caller";
import type { Context } from "../context";
import { openDirectory } from "../directory";
import { IamError } from "../errors";
import type { Connection } from "../schema/connection";
import { readUsers } from "../users";
import { observeBehaviour } from "./behaviour";
import { checkExpiry } from "./expiry";
import { factsOf, failedLine } from "./failures";
import { tryFeatures } from "./features";
import { line, type Observation } from "./observation";
import { askQuestions } from "./questions";
import { WatchingClient } from "./watching-client";

export interface Section {
  title: string;
  lines: Observation[];
}

export interface CheckResult {
  sections: Section[];
  /** False if the check ended early, because it could not sign in or list. */
  isComplete: boolean;
  /** Why the default audit cannot run. Absent if it ran. */
  auditFailure?: string;
}

/** How many users a feature is tried on. */
const SAMPLE_SIZE = 20;

export async function checkAccount(connection: Connection | undefined, context: Context): Promise<CheckResult> {
  const client = new WatchingClient(connection, context);
  const { endpoint, method, sources } = client.settings;
  const signIn = [line("Endpoint", endpoint), line("Method", method)];
  const sections = [
    {
      title: "Settings, and where each came from",
      lines: Object.entries(sources).map(([key, place]) => line(key, place)),
    },
    { title: "Sign-in", lines: signIn },
  ];
  let auditFailure: string | undefined = "The users cannot be listed.";
  try {
    signIn.push(line("Scope", describeScope(await client.tokenScope())));
    const directory = await openDirectory(client);
    signIn.push(line("Server", directory.serverName));
    const { users } = await readUsers(directory, {});
    const sample = users.slice(0, SAMPLE_SIZE);

    const features = await tryFeatures(directory, sample);
    const failedAudit = await tryDefaultAudit(connection, context);
    auditFailure = failedAudit?.text;
    const audit = failedAudit ?? line(AUDIT, "Works.");
    sections.push({ title: "Features", lines: [describeListing(users.length), ...features, audit] });
    sections.push({ title: "Passwords", lines: [await checkExpiry(directory, users)] });

    const behaviour = await observeBehaviour(client, directory.probe, users.length);
    const answers = await askQuestions(directory.probe, sample);
    sections.push({ title: "The server's habits", lines: [...behaviour, ...answers] });
    return { sections, isComplete: true, auditFailure };
  } catch (error) {
    if (!(error instanceof IamError)) throw error;
    const text = factsOf(error, "otc-iam users");
    sections.push({ title: "The check cannot go on", lines: [{ subject: error.code, text, isProblem: true }] });
    return { sections, isComplete: false, auditFailure };
  }
}

function describeScope({ onlyDomainId, token }: TokenScope): string {
  if (onlyDomainId !== undefined) return "domain";
  if (token?.project) return "project";
  return token?.system ? "system" : "none that the server names";
}

function describeListing(count: number): Observation {
  if (count > 0) return line("Listing", `Works: ${count} users.`);
  return { ...line("Listing", "The list is empty, which is a sign of the wrong account or scope."), isProblem: true };
}

const AUDIT = "Default audit";

/** The whole audit is run, since a sample may hold no user who needs a given permission. Undefined if it works. */
function tryDefaultAudit(
  connection: Connection | undefined,
  { config, log }: Context,
): Promise<Observation | undefined> {
  // Its warnings are about findings, or repeat those of the settings.
  return auditUsers({ connection }, { config, log: { ...log, warn: () => undefined } }).then(
    () => undefined,
    (error: unknown) => failedLine(AUDIT, error, "otc-iam audit"),
  );
}
