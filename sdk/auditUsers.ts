import type * as pulumi from "@pulumi/pulumi";
import { callInContext } from "./context";
import { audit, outputs } from "./lazy";
import type { CallOptions, InputsOf, OutputCallOptions } from "./options";
import type { AuditUsersArgs, AuditUsersResult } from "./types";

/** The arguments of `auditUsers`, as Inputs. */
export type AuditUsersOutputArgs = InputsOf<AuditUsersArgs>;

/**
 * Checks the users that match the filters against access-review rules. Each rule fetches the facts that it needs,
 * and a fact that cannot be had is an `IamError`. To accept a finding, give an exemption its `fingerprint`.
 *
 * @example
 * const { findings } = await auditUsers({ groupName: "admin", rules: { mfaMissing: true } });
 */
export async function auditUsers(args?: AuditUsersArgs, opts?: CallOptions): Promise<AuditUsersResult> {
  return callInContext(audit().auditUsers, args, opts);
}

/** `auditUsers` for arguments that are Outputs. The result is unknown while an argument is, and secret if one is. */
export function auditUsersOutput(
  args?: AuditUsersOutputArgs,
  opts: OutputCallOptions = {},
): pulumi.Output<AuditUsersResult> {
  return outputs().callWithOutputs(auditUsers, args, opts);
}
