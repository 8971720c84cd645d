// `npm run test:versions [-- oldest|newest]` runs the tests at each end of the supported range, in a copy of the checkout.
import { rmSync } from "node:fs";
import { delimiter, join } from "node:path";
import { copyCheckout } from "./tools/checkout";
import { runMain, runStep } from "./tools/machine";

const { peerDependencies } = require("pulumi-otc-iam/package.json") as { peerDependencies: Record<string, string> };

// npm's `node` package gets its binary from this one, by an install script.
const NODE = `node-${process.platform}-${process.arch}`;
const ENDS: Record<string, string[]> = {
  oldest: [`${NODE}@20`, `@pulumi/pulumi@${peerDependencies["@pulumi/pulumi"]?.replace("^", "")}`],
  newest: [`${NODE}@24`, "@pulumi/pulumi@latest"],
};

runMain(() => {
  for (const end of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ENDS)) {
    const packages = ENDS[end];
    if (!packages) throw new Error(`Choose among ${Object.keys(ENDS).join(", ")}.`);
    const cwd = copyCheckout();
    try {
      // The package is compiled against the locked SDK, as a release is.
      runStep("npm", ["run", "build"], { cwd });
      runStep("npm", ["install", "--no-save", "--no-audit", "--ignore-scripts", ...packages], { cwd });
      const bin = join(cwd, "node_modules", NODE, "bin");
      const options = { cwd, env: { ...process.env, PATH: [bin, process.env.PATH].join(delimiter) } };
      runStep(
        "node",
        ["-p", "`Node ${process.version}, SDK ${require('@pulumi/pulumi/package.json').version}`"],
        options,
      );
      runStep("node", ["dist/scripts/tools/install.js"], options);
      runStep("node", ["node_modules/jest/bin/jest.js", "-c", "test/jest.config.mjs"], options);
    } finally {
      rmSync(cwd, { recursive: true, force: true });
    }
  }
});
