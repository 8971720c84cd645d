import { installPython } from "./keystone";

/** Installs the client that our reading of settings is compared with, and returns its `bin` folder. */
export function installOpenstackSdk(): string {
  return installPython("openstacksdk-4.27.0", [
    "openstacksdk==4.27.0",
    "keystoneauth1==5.20.0",
    "otcextensions==0.34.9",
  ]);
}
