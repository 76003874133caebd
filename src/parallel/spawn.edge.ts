// Replaces spawn.ts in edge workers, which have no threads: the calling thread does the work.

import type { WorkerLike } from "./thread.js";

export function workerScript(): string {
  return "";
}

export function processorCount(): number {
  return 1;
}

export function spawnWorker(): WorkerLike {
  throw new Error("this runtime has no workers");
}
