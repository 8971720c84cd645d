// `npm run bench [-- PART…]` prints the table of docs/performance.md.
import { cpus } from "node:os";
import { isolatedEnvironment, runMain } from "../scripts/tools/machine";
import { audit } from "./audit";
import { compare } from "./compare";
import { delegations } from "./delegations";
import { keystone } from "./keystone";
import { slowLink, startUp, warm } from "./listing";
import { completeness, wholeProcess } from "./peers";
import { preview } from "./preview";
import { reminders } from "./reminders";

const PARTS = {
  startUp,
  warm,
  slowLink,
  audit,
  delegations,
  compare,
  wholeProcess,
  preview,
  reminders,
  keystone,
  completeness,
};

runMain(async () => {
  process.env = isolatedEnvironment();
  const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
  if (!chosen.every((name) => name in PARTS)) throw new Error(`The parts are ${Object.keys(PARTS).join(", ")}.`);
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}\n`);
  console.log("| Measure | Ours | Beside | Ratio | Goal |\n| --- | --- | --- | --- | --- |");
  for (const name of chosen) {
    for (const row of await PARTS[name as keyof typeof PARTS]()) console.log(`| ${row.join(" | ")} |`);
  }
});
