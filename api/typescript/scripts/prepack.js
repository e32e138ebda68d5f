// Builds dist/. It installs the compiler if that is missing, so that `npm pack` works in a fresh checkout.
import { execSync } from "node:child_process";
import { copyFileSync, existsSync, rmSync } from "node:fs";

/**
 * Sends the command's output to stderr, because scripts read the tarball's name from the stdout of `npm pack`.
 * @param {string} command
 */
function run(command) {
  execSync(command, { stdio: ["ignore", process.stderr, process.stderr] });
}

if (!existsSync("node_modules/typescript")) {
  // npm passes the flags of `npm pack` on to this command, so --dry-run is switched off again.
  run("npm ci --include=dev --dry-run=false --ignore-scripts --no-audit --no-fund");
}
rmSync("dist", { recursive: true, force: true });
run("node node_modules/typescript/bin/tsc");
copyFileSync("../../LICENSE", "dist/LICENSE");
