// Runs a worker in workerd, Cloudflare's runtime, bundled the way that Wrangler documents.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { importTool } from "../support/runtimes.js";

function configFor(files, compatibilityDate) {
  const modules = files.map(
    (file) => `(name = "${file}", ${file.endsWith(".wasm") ? "wasm" : "esModule"} = embed "${file}")`,
  );
  return `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "main", worker = (modules = [${modules.join(", ")}], compatibilityDate = "${compatibilityDate}")),
    (name = "internet", network = (allow = [])),
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
);`;
}

/** Bundles `entry` into `folder` and serves it on loopback. The worker can reach no network. */
export async function startWorkerd(entry, folder, compatibilityDate) {
  const { build } = await importTool("esbuild");
  mkdirSync(folder);
  await build({
    entryPoints: [entry],
    outfile: join(folder, "main.js"),
    bundle: true,
    format: "esm",
    conditions: ["workerd", "worker", "browser"],
    loader: { ".wasm": "copy" },
  });
  const wasmFiles = readdirSync(folder).filter((file) => file.endsWith(".wasm"));
  writeFileSync(join(folder, "config.capnp"), configFor(["main.js", ...wasmFiles], compatibilityDate));

  const { default: workerd } = await importTool("workerd");
  const child = spawn(workerd.default ?? workerd, ["serve", "config.capnp", "--control-fd=3"], {
    cwd: folder,
    stdio: ["ignore", "inherit", "inherit", "pipe"],
  });
  const exit = once(child, "exit");
  const [event] = await Promise.race([once(child.stdio[3], "data"), exit]);
  if (child.exitCode !== null) throw new Error("workerd did not start");
  return {
    origin: `http://127.0.0.1:${JSON.parse(event).port}`,
    pid: child.pid,
    async close() {
      child.kill("SIGKILL");
      await exit;
    },
  };
}
