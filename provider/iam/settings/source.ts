import { IamError } from "../errors";
import { CONNECTION_KEYS, type Connection, type ConnectionKey, connectionSchema } from "../schema/connection";
import { OWN_MESSAGES } from "../schema/validate";
import type { AuthType } from "./auth-type";

export type Places = Partial<Record<ConnectionKey, string>>;

/** One place where settings are kept. */
export interface Source {
  name: string;
  /** For `name` in a text that is shared, if `name` may hold a user's. */
  anonymousName?: string;
  settings: Connection;
  /** Where each setting stands in it, such as `OS_TENANT_NAME`. These are shared too. */
  places?: Places;
  /** Here a region stands for its endpoint. In other tools' settings it does so only as a last resort. */
  regionIsEndpoint?: boolean;
  /** The user picked this `clouds.yaml` entry by name, so nothing in it is stray. */
  chosen?: boolean;
  /** It is there whatever the program says, and so may have been meant for something else. */
  isAmbient?: boolean;
  authType?: AuthType;
  /** The domain of its project, unless some source names one. */
  projectDefault?: Source;
  /** What else the error about missing settings should say. */
  notes?: string[];
  /** What the user should hear if a setting is taken from it. */
  warnings?: string[];
}

/** Where a source spells each setting, best spelling first. */
export type Spellings = (key: ConnectionKey) => readonly string[];

/** Reads a source whose values are all text. An empty value counts as unset. */
export function readSource(
  name: string,
  spellings: Spellings,
  lookUp: (spelling: string) => string | undefined,
  placeOf = (spelling: string): string => spelling,
): Source {
  const settings: Record<string, unknown> = {};
  const places: Places = {};
  for (const key of CONNECTION_KEYS) {
    for (const spelling of spellings(key)) {
      const value = tidy(key, lookUp(spelling) ?? "");
      if (value === "") continue;
      const parsed = connectionSchema.shape[key].safeParse(fromText(key, value), OWN_MESSAGES);
      if (!parsed.success) {
        throw new IamError(
          "INVALID_SETTINGS",
          `${spelling} in ${name} is not valid: ${parsed.error.issues[0]?.message}.`,
        );
      }
      settings[key] = parsed.data;
      places[key] = placeOf(spelling);
      break;
    }
  }
  return { name, settings, places };
}

/** Drops the line end that a file leaves behind. Only a password can mean its outer spaces. */
export function tidy(key: string, value: string): string {
  return key === "password" || key === "applicationCredentialSecret" ? value.replace(/[\r\n]+$/, "") : value.trim();
}

function fromText(key: ConnectionKey, value: string): unknown {
  const { type } = connectionSchema.shape[key].unwrap();
  if (type === "number") return Number(value);
  if (type !== "boolean") return value;
  if (/^(true|yes|on|1)$/i.test(value) || (key === "systemScope" && value === "all")) return true;
  return /^(false|no|off|0)$/i.test(value) ? false : value;
}

export function looksLikeId(domain: string): boolean {
  return /^(default|[0-9a-f]{32})$/.test(domain);
}
