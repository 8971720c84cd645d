import type * as pulumi from "@pulumi/pulumi";

/** Options of the functions that return a Promise. To choose an account, pass `connection` among the arguments. */
export interface CallOptions {
  /** The resource that the call's warnings and progress are shown under. Its providers do not choose the account. */
  parent?: pulumi.Resource;
}

/** Options of the functions that return an Output. */
export interface OutputCallOptions extends CallOptions {
  /** Resources to wait for. While one of them is not yet created, a preview makes no request and the result is unknown. */
  dependsOn?: pulumi.Input<pulumi.Input<pulumi.Resource>[]> | pulumi.Input<pulumi.Resource>;
}

/** The same arguments, each of which may be an Output or a Promise, at any depth. */
export type InputsOf<Args> = { [Key in keyof Args]: pulumi.Input<NestedInputs<Args[Key]>> };

/** A value whose parts may be Outputs. */
export type NestedInputs<Value> = Value extends Date ? Value : Value extends object ? InputsOf<Value> : Value;
