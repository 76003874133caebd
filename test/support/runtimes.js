// The runtimes and tools of the test/runtimes package, for the slow suite. `npm ci --prefix test/runtimes` installs them.

import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";

const PACKAGE = new URL("../runtimes/", import.meta.url);

/** The path of a command that the package installs, such as "workerd" or "publint". */
export function toolPath(name) {
  return fileURLToPath(new URL(`node_modules/.bin/${name}`, PACKAGE));
}

/** Imports a library that the package installs, such as "esbuild", "vite" or "webpack". */
export function importTool(name) {
  return import(pathToFileURL(createRequire(PACKAGE).resolve(name)).href);
}

const nodePath = (name) => fileURLToPath(new URL(`node_modules/${name}/bin/node`, PACKAGE));

/** For each runtime, the command line that runs a script whose path follows. "node" is the one running the tests. */
export const RUNTIMES = {
  node: [process.execPath],
  "node-24": [nodePath("node-24")],
  "node-newest": [nodePath("node-newest")],
  bun: [toolPath("bun"), "--no-install"],
  deno: [toolPath("deno"), "run", "--quiet", "--no-lock", "--cached-only"],
};

/** Keeps the runtimes from looking for updates and from sending reports. */
const OFFLINE = { DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1", NO_COLOR: "1" };

/** Runs a command to its end and returns its standard output. A failure rejects, with all that it printed. */
export async function runCommand([command, ...args], options = {}) {
  try {
    const env = { ...process.env, ...OFFLINE, ...options.env };
    return (await promisify(execFile)(command, args, { maxBuffer: 1 << 28, ...options, env })).stdout;
  } catch (error) {
    error.message += error.stdout ?? "";
    throw error;
  }
}

/** Runs a script in one of RUNTIMES. `args` are any flags (Deno gets no permission unasked), the script and its own. */
export function runIn(runtime, args, options) {
  return runCommand([...RUNTIMES[runtime], ...args], options);
}
