import { z } from "zod";
import { strictObject, text } from "./validate";

const setting = (description: string): z.ZodOptional<z.ZodString> => text.optional().describe(description);
const secret = (description: string): z.ZodOptional<z.ZodString> => text.optional().meta({ description, secret: true });

export const connectionSchema = strictObject({
  authUrl: setting("The IAM or Keystone endpoint, with or without `/v3`."),
  identityEndpoint: setting("Where to read the users, if not at `authUrl`, which is then only for signing in."),
  region: setting("`eu-de`, `eu-nl` or `eu-ch2`, in place of `authUrl`."),
  cloud: setting("The name of an entry in `clouds.yaml`."),
  token: secret("A token that was already issued."),
  userName: setting("The user who signs in."),
  userId: setting("That user's id, in place of the name. Open Telekom Cloud needs it with `passcode`."),
  password: secret("That user's password."),
  passcode: secret("A TOTP code to go with the password. It works once."),
  domainName: setting("The account (domain) to read."),
  domainId: setting("The id of the account (domain) to read."),
  userDomainName: setting("The domain that the user belongs to, if not `domainName`."),
  userDomainId: setting("The id of the domain that the user belongs to."),
  projectName: setting("The project to scope a Keystone token to. Open Telekom Cloud needs none."),
  projectId: setting("The id of that project."),
  projectDomainName: setting("The domain of that project, if not the user's."),
  projectDomainId: setting("The id of the domain of that project."),
  systemScope: z.boolean().optional().describe("Ask Keystone for a system-scoped token."),
  trustId: setting("A Keystone trust to sign in under, in place of any other scope."),
  accessKey: secret("The access key (AK) of a permanent or temporary key pair."),
  secretKey: secret("The secret key (SK) of that pair."),
  securityToken: secret("The security token of a temporary key pair."),
  agencyName: setting("An agency to assume after signing in."),
  agencyDomainName: setting("The name or id of the account that created the agency, whose users are then read."),
  applicationCredentialId: setting("The id of a Keystone application credential."),
  applicationCredentialName: setting("The name of a Keystone application credential, together with its user."),
  applicationCredentialSecret: secret("The secret of that application credential."),
  identityProvider: setting("The OpenID Connect identity provider, as IAM names it."),
  idToken: secret("An OpenID Connect ID token."),
  idTokenFile: setting("A file that holds the ID token. Each call reads it afresh."),
  cacertFile: setting("The certificates to trust in place of Node's own: a path or PEM text."),
  cert: setting("A client certificate: a path or PEM text."),
  key: secret("The unencrypted private key of that certificate: a path or PEM text."),
  insecure: z.boolean().optional().describe("Skip certificate checks and allow plain http to any host."),
  timeoutSeconds: z
    .number()
    .positive()
    .max(3600)
    .optional()
    .describe("The time that one request may take, from connecting to its last byte. The default is 60."),
  maxRetries: z.int().min(0).max(20).optional().describe("How often a failed request is retried. The default is 5."),
}).meta({ title: "Connection", description: "Which account to read, and how to sign in." });

export type Connection = z.output<typeof connectionSchema>;
export type ConnectionKey = keyof Connection;

export const CONNECTION_KEYS = Object.keys(connectionSchema.shape) as ConnectionKey[];
export const SECRET_KEYS = CONNECTION_KEYS.filter((key) => connectionSchema.shape[key].meta()?.secret);
/** Settings that say how a request travels, and nothing about whose users are read. */
export const NETWORK_KEYS: ConnectionKey[] = ["cacertFile", "cert", "key", "insecure", "timeoutSeconds", "maxRetries"];
