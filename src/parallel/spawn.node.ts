// Replaces spawn.ts in Node.

import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import source from "worker:script";
import type { WorkerLike } from "./thread.js";

export { availableParallelism as processorCount };

export function workerScript(): string {
  // Some runtimes evaluate this as a module. The others start sooner without `import`.
  const name = `"node:worker_threads"`;
  const load = `typeof require === "function" ? Promise.resolve(require(${name})) : import(${name})`;
  return `(${load}).then(({ parentPort }) => ${source}(parentPort));`;
}

export function spawnWorker(script: string): WorkerLike {
  // The program's own flags would load its hooks and instrumentation into each worker.
  return new Worker(script, { eval: true, execArgv: [] });
}
