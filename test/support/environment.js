// What the machine offers. A test may skip without it, except in CI, where its absence is a failure.

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

function required(isPresent, what) {
  if (!isPresent && process.env.ZESTD_REQUIRE_ALL) throw new Error(`${what} is missing, so tests would be skipped`);
  return isPresent;
}

export function hasCommand(name) {
  return required(!spawnSync(name, ["--version"], { stdio: "ignore" }).error, `The ${name} command`);
}

/** The path of a file or folder in ../shared, or undefined where there is none. */
export function sharedPath(path) {
  const full = fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));
  return existsSync(full) ? full : undefined;
}

/** The folder of conformance frames, which CI may not do without. */
export function conformancePath() {
  return required(sharedPath("conformance"), "The folder ../shared/conformance");
}
