// The engine skips a resource that follows a failure, and a new one that the run leaves out, as `--target` does.
// CLIs and SDKs differ in its outputs, which may be its inputs, a preview or unknown. They agree that it gets no id.
import * as pulumi from "@pulumi/pulumi";
import type { Output } from "@pulumi/pulumi";
import { hasEngine } from "./stack";

const isRealUpdate = (): boolean => hasEngine() && !pulumi.runtime.isDryRun();

/** In an update, a value is unknown only if its resource failed or was skipped. */
export function ifUnknown<Value>(output: Output<Value>, instead: () => Output<Value>): Output<Value> {
  if (!isRealUpdate()) return output;
  const { isKnown } = output as unknown as { isKnown: Promise<boolean> };
  return pulumi.output(isKnown).apply((known) => (known ? output : instead()));
}

/** One of the resource's outputs, unless the resource failed or was skipped. */
export function ifSkipped<Value>(
  resource: pulumi.CustomResource,
  output: Output<Value>,
  instead: () => Output<Value>,
): Output<Value> {
  if (!isRealUpdate()) return output;
  const onceItHasAnId = resource.id.apply(() => output);
  return ifUnknown(onceItHasAnId, instead);
}

/** Whether a skipped resource is new and only left out. The engine knows such a one, and not one that follows a failure. */
export function wasLeftOut(resource: pulumi.CustomResource): Output<boolean> {
  return resource.urn.apply(async (urn) => {
    const known = await (pulumi.runtime.invoke("pulumi:pulumi:getResource", { urn }) as Promise<{ id: string }>).catch(
      () => undefined,
    );
    return known?.id === "";
  });
}
