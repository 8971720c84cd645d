import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT, runStep } from "./machine";

/** A new git repository with the checkout's files as they are now, committed or not. The caller removes it. */
export function copyCheckout(): string {
  const cwd = mkdtempSync(join(tmpdir(), "otc-iam-checkout-"));
  const listed = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: ROOT });
  for (const path of listed.toString().split("\0")) {
    if (path && existsSync(join(ROOT, path))) cpSync(join(ROOT, path), join(cwd, path), { verbatimSymlinks: true });
  }
  const identity = "-c user.name=test -c user.email=test@example.com -c commit.gpgsign=false";
  runStep("sh", ["-c", `git -c init.defaultBranch=main init -q && git add . && git ${identity} commit -qm copy`], {
    cwd,
  });
  return cwd;
}
