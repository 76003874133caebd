// What the system's own programs do for the command: the formats xz, lzma and lz4, and one seek.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import type { Codec } from "./convert.js";
import { describe, errorCode } from "./failure.js";
import { runFilter } from "./filter.js";
import type { Input } from "./input.js";
import type { Output } from "./output.js";
import { STDOUT } from "./terminal.js";

const XZ_PACKAGES = "apt install xz-utils, dnf install xz or brew install xz";
const TOOLS = {
  xz: { program: "xz", flags: ["--format=xz"], maxLevel: 9, packages: XZ_PACKAGES },
  lzma: { program: "xz", flags: ["--format=lzma"], maxLevel: 9, packages: XZ_PACKAGES },
  lz4: { program: "lz4", flags: [], maxLevel: 12, packages: "apt install lz4, dnf install lz4 or brew install lz4" },
};

type ToolFormat = keyof typeof TOOLS;

/** The tool gets only bytes, never a name. */
async function runTool(format: ToolFormat, action: string, input: Input, output: Output): Promise<void> {
  const { program, flags, packages } = TOOLS[format];
  const child = spawn(program, [...flags, action, "-c"], { env: { ...process.env, XZ_OPT: "", XZ_DEFAULTS: "" } });
  try {
    await once(child, "spawn");
  } catch (cause) {
    const reason = errorCode(cause) === "ENOENT" ? `is not installed: ${packages}` : `cannot start: ${describe(cause)}`;
    throw new Error(`the ${format} format needs the ${program} command, which ${reason}`, { cause });
  }
  const complaint = text(child.stderr);
  const ending = once(child, "exit").then(async ([code, signal]) => {
    if (code === 0) return undefined;
    const error = new Error((await complaint).trim() || `${program} has failed (${signal ?? `exit code ${code}`})`);
    input.interrupt(error);
    return error;
  });
  try {
    await runFilter(input, child.stdin, child.stdout, (bytes) => output.writeAll(bytes));
  } catch (error) {
    child.kill();
    throw error;
  }
  const failure = await ending;
  if (failure) throw failure;
}

export function toolCompressor(format: ToolFormat, level: number): Codec {
  return (input, output) => runTool(format, `-${Math.min(Math.max(level, 1), TOOLS[format].maxLevel)}`, input, output);
}

/** Takes all the rest of `input`. The tool fails if another format follows. */
export function decodeWithTool(format: ToolFormat, input: Input, output: Output): Promise<void> {
  return runTool(format, "-d", input, output);
}

/** Moves the offset of the standard output on, which Node has no call for. Returns whether that worked. */
export function seekStandardOutput(distance: number): boolean {
  const operands = ["bs=1", "count=0", `seek=${distance}`, "conv=notrunc"];
  return spawnSync("dd", operands, { stdio: ["ignore", STDOUT, "ignore"] }).status === 0;
}
