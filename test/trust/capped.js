// Runs a scenario in a process of its own, under caps on memory and processor time.

import { fileURLToPath } from "node:url";
import { runCommand } from "../support/runtimes.js";

export const MIB = 2 ** 20;
export const GIB = 2 ** 30;
/** Only Linux counts all of a process's writable memory against its data limit. */
export const HAS_CAPS = process.platform === "linux";

const MAIN = fileURLToPath(new URL("scenarios/main.js", import.meta.url));

/**
 * Calls the export `name` of scenarios/`file`.js with `values`, and resolves to its result. Past
 * `memory` bytes, touched or not, allocations fail. Past `seconds` the process is ended.
 */
export async function runCapped({ memory, seconds }, file, name, ...values) {
  const node = [process.execPath, "--expose-gc", MAIN, file, name, JSON.stringify(values)];
  const script = `ulimit -d ${memory ? memory / 1024 : "unlimited"} && ulimit -t ${seconds} && exec "$@"`;
  return JSON.parse(await runCommand(HAS_CAPS ? ["sh", "-c", script, "sh", ...node] : node));
}
