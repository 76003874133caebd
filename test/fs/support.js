import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** A folder for one test. `place(name, bytes?)` gives a path in it, and writes `bytes` there. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "zestd-fs-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  function place(name, bytes) {
    const path = join(folder, name);
    if (bytes !== undefined) writeFileSync(path, bytes);
    return path;
  }
  return { folder, place };
}
