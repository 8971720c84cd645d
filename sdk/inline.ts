// Pulumi ends an inline program as soon as none of its own calls is under way, and then deletes every resource that was
// not registered, even after an error. Resources that are made from our Outputs must not go that way.
import { setImmediate as callbacksHaveRun } from "node:timers/promises";
import * as pulumi from "@pulumi/pulumi";

/** Keeps the run open until `work` has ended and its callbacks have run. If it fails unhandled, the update stops. */
export async function keepRunOpen(work: Promise<unknown>): Promise<void> {
  const release = pulumi.runtime.rpcKeepAlive();
  const [{ status }] = await Promise.allSettled([work]);
  await callbacksHaveRun();
  if (status === "rejected" && pulumi.log.hasErrors()) await stopUpdate();
  release();
}

class Stop extends pulumi.CustomResource {}
let stops = 0;

/** No API stops an update. The engine does so when it is given a type of its own package that it does not know. */
async function stopUpdate(): Promise<void> {
  // Messages arrive in order, so the engine has the error's by then.
  await pulumi.log.info("otc-iam stops this update with a resource of the type Stop, so that nothing is deleted.");
  new Stop("pulumi:pulumi:Stop", `otc-iam-${++stops}`);
}
