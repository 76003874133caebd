// How many threads a command asks for.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { MAX_WORKERS } from "../parallel/pool.js";
import type { Command } from "./command.js";

/** Infinity where the system does not say. */
function physicalCoreCount(): number {
  try {
    if (process.platform === "darwin")
      return Number(execFileSync("/usr/sbin/sysctl", ["-n", "hw.physicalcpu"])) || Infinity;
    const cores = readFileSync("/proc/cpuinfo", "latin1")
      .split("\n\n")
      .flatMap((processor) => processor.match(/^(physical|core) id.*/gm)?.join() ?? []);
    return new Set(cores).size || Infinity;
  } catch {
    return Infinity;
  }
}

export function threadCount({ threads, isSingleThread, countsLogicalCores }: Command): number {
  if (isSingleThread && threads === 0) return 1;
  const count = threads || Math.min(availableParallelism(), countsLogicalCores ? Infinity : physicalCoreCount());
  return Math.min(count, MAX_WORKERS);
}
