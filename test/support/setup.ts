import fc from "fast-check";
import { isolatedEnvironment } from "../../scripts/tools/machine";
import { cleanUp } from "./resources";

jest.setTimeout(globalThis.TEST_TIMEOUT_MS);
fc.configureGlobal({ seed: 20_261_220 });

globalThis.MACHINE_ENVIRONMENT = { ...process.env };
const clean = isolatedEnvironment();
function resetEnvironment() {
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, clean);
}

resetEnvironment();
afterEach(async () => {
  jest.restoreAllMocks();
  resetEnvironment();
  await cleanUp();
});
