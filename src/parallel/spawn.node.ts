// Replaces spawn.ts in Node.

import { availableParallelism } from "node:os";
import source from "worker:script";
import { startNodeWorker } from "./node-worker.js";
import type { WorkerLike } from "./thread.js";

export { availableParallelism as processorCount };

export function workerScript(): string {
  // Some runtimes evaluate this as a module. The others start sooner without `import`.
  const name = `"node:worker_threads"`;
  const load = `typeof require === "function" ? Promise.resolve(require(${name})) : import(${name})`;
  return `(${load}).then(({ parentPort }) => ${source}(parentPort));`;
}

export function spawnWorker(script: string): WorkerLike {
  return startNodeWorker(script, { eval: true });
}
