// How many threads -T0 stands for.

import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import type { Command } from "./command.js";

/** Infinity where the system does not say. */
async function physicalCoreCount(): Promise<number> {
  try {
    if (process.platform === "darwin") {
      // That module takes milliseconds to load.
      const { execFileSync } = await import("node:child_process");
      return Number(execFileSync("/usr/sbin/sysctl", ["-n", "hw.physicalcpu"])) || Infinity;
    }
    const cores = readFileSync("/proc/cpuinfo", "latin1")
      .split("\n\n")
      .flatMap((processor) => processor.match(/^(physical|core) id.*/gm)?.join() ?? []);
    return new Set(cores).size || Infinity;
  } catch {
    return Infinity;
  }
}

export async function coreCount({ countsLogicalCores }: Command): Promise<number> {
  return Math.min(availableParallelism(), countsLogicalCores ? Infinity : await physicalCoreCount());
}
