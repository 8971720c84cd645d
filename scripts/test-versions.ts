// `npm run test:versions [-- oldest|newest]` runs the tests at each end of the supported range, in a copy of the checkout.
import { rmSync } from "node:fs";
import { copyCheckout } from "./tools/checkout";
import { runMain, runStep } from "./tools/machine";
import { installNewestPulumi, pathWithNewestPulumi } from "./tools/pulumi";
import { ENDS, pathWith } from "./tools/runtimes";

runMain(async () => {
  await installNewestPulumi();
  for (const end of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ENDS)) {
    if (!ENDS[end]) throw new Error(`Choose among ${Object.keys(ENDS).join(", ")}.`);
    const { node, sdk } = ENDS[end];
    const cwd = copyCheckout();
    try {
      // The package is compiled against the locked SDK, as a release is.
      runStep("npm", ["run", "build"], { cwd });
      runStep("npm", ["install", "--no-save", "--no-audit", "--ignore-scripts", sdk], { cwd });
      const PATH = end === "newest" ? pathWithNewestPulumi(pathWith(node)) : pathWith(node);
      const options = { cwd, env: { ...process.env, PATH } };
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
