// Pulumi ends an inline program as soon as none of its own calls is under way, and then deletes every resource that was
// not registered, even after an error. Resources that are made from our Outputs must not go that way.
import * as pulumi from "@pulumi/pulumi";

/** Keeps the run open until `work` has ended and its callbacks have run. If it fails unhandled, the update stops. */
export function keepRunOpen(work: Promise<unknown>): void {
  const release = pulumi.runtime.rpcKeepAlive();
  work.then(
    () => setImmediate(release),
    () =>
      setImmediate(() => {
        if (pulumi.log.hasErrors()) stopUpdate();
        release();
      }),
  );
}

let stops = 0;

/** No API stops an update. The engine does so when it is given a resource of its own that it does not know. */
function stopUpdate(): void {
  new Stop("pulumi:pulumi:Stop", `otc-iam stops the update so that nothing is deleted (${++stops})`);
}

class Stop extends pulumi.CustomResource {}
