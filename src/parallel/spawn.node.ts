// Replaces spawn.ts in Node.

import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import source from "worker:script";
import type { WorkerLike } from "./thread.js";

export { availableParallelism as processorCount };

export function workerScript(): string {
  // `import` works whether the runtime evaluates this as CommonJS or as a module.
  return `import("node:worker_threads").then(({ parentPort }) => ${source}(parentPort));`;
}

export function spawnWorker(script: string): WorkerLike {
  // The program's own flags would load its hooks and instrumentation into each worker.
  return new Worker(script, { eval: true, execArgv: [] });
}
