import type { ConnectionKey } from "../schema/connection";
import { readAuthType } from "./auth-type";
import { withDefaultDomain } from "./default-domain";
import { readSource, type Source } from "./source";

export const VARIABLES: Record<ConnectionKey, string[]> = {
  authUrl: ["OS_AUTH_URL"],
  identityEndpoint: ["OS_IDENTITY_ENDPOINT_OVERRIDE", "OS_IDENTITY_ENDPOINT"],
  region: ["OS_REGION_NAME", "OS_REGION", "OS_REGION_ID"],
  cloud: ["OS_CLOUD"],
  token: ["OS_TOKEN", "OS_AUTH_TOKEN", "OS_TOKEN_ID"],
  userName: ["OS_USERNAME", "OS_USER_NAME"],
  userId: ["OS_USER_ID", "OS_USERID"],
  password: ["OS_PASSWORD"],
  passcode: ["OS_PASSCODE"],
  domainName: ["OS_DOMAIN_NAME"],
  domainId: ["OS_DOMAIN_ID"],
  userDomainName: ["OS_USER_DOMAIN_NAME"],
  userDomainId: ["OS_USER_DOMAIN_ID"],
  projectName: ["OS_PROJECT_NAME", "OS_TENANT_NAME"],
  projectId: ["OS_PROJECT_ID", "OS_TENANT_ID"],
  projectDomainName: ["OS_PROJECT_DOMAIN_NAME"],
  projectDomainId: ["OS_PROJECT_DOMAIN_ID"],
  systemScope: ["OS_SYSTEM_SCOPE"],
  trustId: ["OS_TRUST_ID"],
  accessKey: ["OS_ACCESS_KEY", "OS_ACCESS_KEY_ID", "OS_AK"],
  secretKey: ["OS_SECRET_KEY", "OS_ACCESS_KEY_SECRET", "OS_SK"],
  securityToken: ["OS_SECURITY_TOKEN", "OS_AKSK_SECURITY_TOKEN", "OS_ST"],
  agencyName: ["OS_AGENCY_NAME", "OS_TARGET_AGENCY_NAME"],
  agencyDomainName: ["OS_AGENCY_DOMAIN_NAME", "OS_TARGET_DOMAIN_ID", "OS_TARGET_DOMAIN_NAME"],
  applicationCredentialId: ["OS_APPLICATION_CREDENTIAL_ID"],
  applicationCredentialName: ["OS_APPLICATION_CREDENTIAL_NAME"],
  applicationCredentialSecret: ["OS_APPLICATION_CREDENTIAL_SECRET"],
  identityProvider: ["OS_IDENTITY_PROVIDER"],
  idToken: ["OS_ID_TOKEN"],
  idTokenFile: ["OS_ID_TOKEN_FILE"],
  cacertFile: ["OS_CACERT", "OS_CA_CERT", "OS_CA_CERT_FILE"],
  cert: ["OS_CERT", "OS_CLIENT_CERT", "OS_CLIENT_CERT_FILE"],
  key: ["OS_KEY", "OS_CLIENT_KEY", "OS_CLIENT_KEY_FILE"],
  insecure: ["OS_INSECURE"],
  timeoutSeconds: [],
  maxRetries: [],
};

export function environmentSource(): Source {
  const lookUp = (variable: string): string | undefined => process.env[variable];
  const spell = (key: string): string => `OS_${key.toUpperCase()}`;
  const authType = readAuthType(spell, lookUp);
  const variables = { ...VARIABLES, authUrl: [...(authType?.urlKeys ?? []), ...VARIABLES.authUrl] };
  // Under another auth type the openstack CLI passes over these, so they are left over.
  const isInForce = (variable: string): boolean =>
    !variable.startsWith("OS_TARGET_") || !authType || authType.means === "agency";
  const source = readSource("the OS_* variables", (key) => variables[key].filter(isInForce), lookUp);
  // openstacksdk has a name for the cloud that the variables describe. It is no entry of a file.
  const { settings } = source;
  if (settings.authUrl && settings.cloud === (process.env.OS_CLOUD_NAME || "envvars")) delete settings.cloud;
  return { ...withDefaultDomain(source, spell, lookUp), authType, isAmbient: true };
}
