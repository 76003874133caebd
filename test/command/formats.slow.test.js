// xz, lzma and lz4, which the system's tools write and decode.

import { describe, expect, test } from "vitest";
import { compress } from "zestd";
import { concat, noise, text } from "../support/data.js";
import { hasCommand } from "../support/environment.js";
import { expectBytes } from "../support/expect.js";
import { folderWith } from "./support.js";

const large = concat([text(700000), noise(900000), text(100000, 2)]);
const short = text(30);

describe.runIf(["xz", "lz4"].every(hasCommand))("another format may follow", () => {
  test.each([
    "xz -1",
    "xz -0 --check=none",
    "xz --check=crc32 --x86 --lzma2=preset=0",
    "xz -1 --check=sha256 -T2 --block-size=10KiB",
    "xz -1 --format=lzma",
    "lz4",
    "lz4 -B4 -BD -BX --content-size --no-frame-crc",
    "lz4 -l",
  ])("%s", (tool) => {
    const { shell } = folderWith({ large, short, empty: "", frame: compress(short) });
    shell(`(${tool} -c large; cat frame; for name in short empty large; do ${tool} -c $name; done; cat frame) > all`);
    for (const line of ["zestd -dc all", "cat all | zestd -d"]) {
      const { status, stdout } = shell(line);
      expect(status).toBe(0);
      expectBytes(stdout, concat([large, short, short, large, short]));
    }
  });

  test("the padding of xz", () => {
    const { shell } = folderWith({ short, padding: new Uint8Array(8), frame: compress(short) });
    expectBytes(shell("(xz -c short; cat padding frame) | zestd -d").stdout, concat([short, short]));
  });

  test.each(["xz", "xz --format=lzma", "lz4"])("but a cut or junk after %s is refused", (tool) => {
    const { shell, zestd, write, list } = folderWith({ short });
    const whole = shell(`${tool} -c short`).stdout;
    const cuts = Array.from({ length: whole.length - 4 }, (_, index) => whole.subarray(0, 4 + index));
    const inputs = [...cuts, concat([whole, short]), concat([whole.subarray(0, -9), compress(short)])];
    inputs.forEach((input, index) => write(`bad/${index}.zst`, input));
    const before = list();
    expect(zestd("-dr --rm bad").status).toBe(1);
    expect(list()).toEqual(before);
  });

  test("but not when the tool was stopped before it had written all", () => {
    const { shell } = folderWith({
      short,
      frame: compress(short),
      "bin/xz": '#!/bin/bash\n[[ $* == *single* ]] && exec "$XZ" "$@"\ncat > /dev/null; kill -9 $$',
    });
    const line = "(xz --format=lzma -c short; cat frame) > all; chmod +x bin/xz";
    expect(shell(`${line}; XZ=$(command -v xz) PATH=$PWD/bin:$PATH zestd -dc all`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("SIGKILL"),
    });
  });
});
