import { Worker, type WorkerOptions } from "node:worker_threads";

/** Starts one of our threads in Node, Bun or Deno. */
export function startNodeWorker(source: string | URL, given: WorkerOptions): Worker {
  // The program's own flags would load its hooks and instrumentation into each worker.
  const options = { ...given, execArgv: [] };
  // The further options tune Node's own workers.
  if ("Bun" in globalThis || "Deno" in globalThis) return new Worker(source, options);
  // It prints nothing, and joining its streams to the process's takes time. It makes little garbage, and V8 would
  // still keep enlarging the space for that.
  const resourceLimits = { maxYoungGenerationSizeMb: 3 };
  const worker = new Worker(source, { ...options, stdout: true, stderr: true, resourceLimits });
  // A hook from NODE_OPTIONS may print, and a stream with unread output would hold the process open.
  worker.stdout.destroy();
  worker.stderr.destroy();
  return worker;
}
