// The zstd command as a dictionary trainer.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/**
 * Writes `samples` to files, and calls `use` with a function that runs zstd on them, with the flags
 * that it is given, and returns the dictionary. The files are named in order, which the result depends on.
 */
export async function withZstdTrainer(samples, use) {
  const cwd = mkdtempSync(join(tmpdir(), "zestd-train-"));
  try {
    const names = samples.map((_, index) => `${index}`);
    for (const name of names) writeFileSync(join(cwd, name), samples[name]);
    return await use((...flags) => {
      execFileSync("zstd", [...flags, "-T1", "-qqf", ...names, "-o", "dictionary"], { cwd, stdio: "ignore" });
      return readFileSync(join(cwd, "dictionary"));
    });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
