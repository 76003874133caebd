import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import loadWabt from "wabt";

const FOLDER = new URL("../../dist/wasm/", import.meta.url);
const builds = (target) => readdirSync(FOLDER).filter((name) => name.endsWith(`.${target}.wasm`));
const VECTOR = /\b(v128|[if]\d+x\d+)\b/;

const wabt = await loadWabt();

function disassemble(name, simd) {
  const module = wabt.readWasm(readFileSync(new URL(name, FOLDER)), { simd });
  try {
    module.validate({ simd });
    // Data could spell anything.
    return module.toText({}).replace(/^ *\(data .*$/gm, "");
  } finally {
    module.destroy();
  }
}

test("the package has each build", () => {
  expect(builds("simd")).toEqual(["codec.simd.wasm", "decoder.simd.wasm"]);
  expect(builds("scalar")).toEqual(["codec.scalar.wasm", "decoder.scalar.wasm", "train.scalar.wasm"]);
});

test.each(builds("scalar"))("%s holds no SIMD instruction", (name) => {
  expect(VECTOR.exec(disassemble(name, false))?.[0]).toBeUndefined();
});

test.each(builds("simd"))("%s holds some, so the check above can see them", (name) => {
  expect(VECTOR.test(disassemble(name, true))).toBe(true);
  expect(() => disassemble(name, false)).toThrow();
});

test.each([...builds("simd"), ...builds("scalar")])("%s imports nothing", (name) => {
  expect(WebAssembly.Module.imports(new WebAssembly.Module(readFileSync(new URL(name, FOLDER))))).toEqual([]);
});
