// The engine skips a resource that follows a failure, and a new one that the run leaves out, as `--target` does.
// CLIs and SDKs differ in its outputs, which may be its inputs, a preview or unknown. They agree that it gets no id.
import * as pulumi from "@pulumi/pulumi";
import type { Output } from "@pulumi/pulumi";
import { keepRunOpen } from "./inline";
import { hasEngine, isInlineProgram } from "./stack";

/** The outputs of a resource that may be skipped. `label` names it in an error. */
export class Skippable {
  private readonly isMocked = !hasEngine();

  constructor(
    private readonly resource: pulumi.CustomResource,
    private readonly label: string,
  ) {}

  /** An output that repeats an input. If the resource is skipped, the input stands in, provided that it is known. */
  orInput<Value>(output: Output<Value>, input: Output<Value>): Output<Value> {
    // The URN keeps the dependency on the resource.
    return this.ifSkipped(output, () => this.resource.urn.apply(() => ifUnknown(input, () => this.fail())));
  }

  /** An output that depends on the resource's past. Only a new resource that is left out is known to have none. */
  orWithoutPast<Value>(output: Output<Value>, withoutPast: Value): Output<Value> {
    return this.ifSkipped(
      output,
      () => this.wasLeftOut().apply((isLeftOut) => (isLeftOut ? withoutPast : this.fail())) as Output<Value>,
    );
  }

  /** For an output that the provider has not filled in. Mocks echo the inputs, as does an older SDK if the update fails. */
  onlyUnderMocks<Value>(standIn: () => Value): Value {
    return this.isMocked ? standIn() : this.fail();
  }

  /** With an empty or unknown answer, Pulumi would delete what the program has made from the last one. */
  private fail(): never {
    const error = new pulumi.RunError(
      `${this.label} was skipped, as happens when it fails or a resource that it depends on does. The program ` +
        "uses outputs that are not known, so this update deletes nothing. Mend what failed, and update again.",
    );
    if (isInlineProgram()) void keepRunOpen(Promise.reject(error));
    throw error;
  }

  private ifSkipped<Value>(output: Output<Value>, instead: () => Output<Value>): Output<Value> {
    if (!isRealUpdate()) return output;
    const onceItHasAnId = this.resource.id.apply(() => output);
    return ifUnknown(onceItHasAnId, instead);
  }

  /** The engine knows a new resource that is only left out, and not one that follows a failure. */
  private wasLeftOut(): Output<boolean> {
    return this.resource.urn.apply(async (urn) => {
      const asked = pulumi.runtime.invoke("pulumi:pulumi:getResource", { urn }) as Promise<{ id: string }>;
      return (await asked.catch(() => undefined))?.id === "";
    });
  }
}

/** Each such output can fail, which must not trouble a program that does not use it. */
export function defineOnDemand(resource: pulumi.Resource, outputs: Record<string, () => unknown>): void {
  for (const [key, get] of Object.entries(outputs)) {
    Object.defineProperty(resource, key, { get, enumerable: true, configurable: true });
  }
}

const isRealUpdate = (): boolean => hasEngine() && !pulumi.runtime.isDryRun();

/** In an update, a value is unknown only if its resource failed or was skipped. */
function ifUnknown<Value>(output: Output<Value>, instead: () => Output<Value>): Output<Value> {
  const { isKnown } = output as unknown as { isKnown: Promise<boolean> };
  return pulumi.output(isKnown).apply((known) => (known ? output : instead()));
}
