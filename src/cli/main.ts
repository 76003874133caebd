#!/usr/bin/env node
// The `zestd` command.

import { closeSync, existsSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { parseArgs } from "node:util";
import { Compressor } from "../compress/compressor.js";
import { Decompressor } from "../decompress/decompressor.js";

const args = process.argv.slice(2);
const isLevel = (argument: string): boolean => /^-\d+$/.test(argument);
const level = -Number(args.findLast(isLevel) ?? -3);
const { values, positionals } = parseArgs({
  args: args.filter((argument) => !isLevel(argument)),
  allowPositionals: true,
  options: {
    decompress: { type: "boolean", short: "d" },
    stdout: { type: "boolean", short: "c" },
    force: { type: "boolean", short: "f" },
    quiet: { type: "boolean", short: "q" },
    output: { type: "string", short: "o" },
  },
});

function whenReady(action: () => number): number {
  for (;;) {
    try {
      return action();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
    }
  }
}

function convert(input: number, output: number): void {
  const codec = values.decompress ? new Decompressor() : new Compressor({ level, checksum: true });
  const buffer = new Uint8Array(1 << 17);
  const write = (bytes: Uint8Array | void): void => {
    for (let done = 0; bytes && done < bytes.length;) done += whenReady(() => writeSync(output, bytes, done));
  };
  for (let size; (size = whenReady(() => readSync(input, buffer))) > 0;) write(codec.push(buffer.subarray(0, size)));
  write(codec.end());
}

for (const name of positionals.length > 0 ? positionals : ["-"]) {
  const derived = values.decompress ? name.replace(/\.zst$/, "") : `${name}.zst`;
  const target = values.output ?? (values.stdout || name === "-" ? undefined : derived);
  let output = 1;
  try {
    const input = name === "-" ? 0 : openSync(name, "r");
    if (target === name || (target && !values.force && existsSync(target))) throw new Error(`${target} already exists`);
    if (target) output = openSync(target, "w");
    convert(input, output);
    if (target) closeSync(output);
    if (target && !values.quiet) console.error(`${name} => ${target}`);
  } catch (error) {
    if (target && output !== 1) rmSync(target);
    console.error(`zestd: ${name}: ${(error as Error).message}`);
    process.exitCode = 1;
  }
}
