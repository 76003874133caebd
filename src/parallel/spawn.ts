// Starts a Web Worker. The build for Node replaces this file with spawn.node.ts.

import source from "worker:script";
import type { WorkerLike } from "./thread.js";

export function workerScript(): string {
  return `${source}(self);`;
}

export function processorCount(): number {
  return globalThis.navigator?.hardwareConcurrency || 1;
}

/** Never revoked: some engines read it only after the worker's constructor has returned. */
let scriptUrl: string | undefined;

export function spawnWorker(script: string): WorkerLike {
  scriptUrl ??= URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  // Deno has only module workers, and older browsers only classic ones.
  return new Worker(scriptUrl, { name: "zestd", type: "Deno" in globalThis ? "module" : "classic" });
}
