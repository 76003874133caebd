// Chooses and compiles the wasm module.

import { checkBoolean, checkOptions } from "../common/arguments.js";
import { toBytes, type Bytes } from "../common/bytes.js";
import { ZstdError } from "../common/errors.js";
import { compile } from "./compile.js";
import { loadSource, sourceAtHand, type WasmSource } from "./source.js";

export interface InitOptions {
  /** `false` chooses the scalar build. The default is SIMD where the engine has it. */
  simd?: boolean;
  /** A `.wasm` file of this package, to use instead of the embedded one. */
  wasm?: WebAssembly.Module | Bytes | Response | PromiseLike<Response> | URL | string;
}

let current: WebAssembly.Module | undefined;

/** Unlike `instanceof`, the tag also knows a module from another realm, such as the host of an edge sandbox. */
function isModule(value: unknown): boolean {
  return Object.prototype.toString.call(value) === "[object WebAssembly.Module]";
}

export function hasSimd(): boolean {
  // A module with one function type, which returns a vector.
  return WebAssembly.validate(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123));
}

export function compileFailure(cause: unknown): ZstdError {
  const hint = "A Content-Security-Policy must allow 'wasm-unsafe-eval', and some engines need `await init()` first";
  return new ZstdError("wasm_unavailable", `Could not compile the WebAssembly module. ${hint}. ${String(cause)}`, {
    cause,
  });
}

function compileAtHand(): WebAssembly.Module {
  try {
    const source = sourceAtHand(hasSimd());
    if (source) return isModule(source) ? source : new WebAssembly.Module(source as BufferSource);
  } catch (cause) {
    throw compileFailure(cause);
  }
  throw new ZstdError(
    "wasm_unavailable",
    "This engine has no WebAssembly SIMD: call `await init()` first, to load the scalar build",
  );
}

/** The module for new instances, compiled on first use. */
export function currentModule(): WebAssembly.Module {
  return (current ??= compileAtHand());
}

async function readSource(wasm: NonNullable<InitOptions["wasm"]>): Promise<WasmSource> {
  const source: unknown = await (typeof wasm === "string" || wasm instanceof URL ? fetch(wasm) : wasm);
  if (isModule(source)) return source as WebAssembly.Module;
  if (!(source instanceof Response)) return toBytes(source, "wasm") as BufferSource;
  if (!source.ok) throw new ZstdError("wasm_unavailable", `Fetching wasm gave HTTP status ${source.status}`);
  return source.arrayBuffer();
}

/** Makes the module that `options` choose the current one. It must export the function `required`. */
export async function initModule(options: InitOptions | undefined, required: string): Promise<void> {
  const { simd, wasm } = checkOptions(options, { simd: checkBoolean, wasm: Boolean });
  if (wasm !== undefined && simd !== undefined) throw new TypeError("Give wasm or simd, not both");
  if (wasm === undefined && simd === undefined && current) return;

  const source = await (wasm === undefined ? loadSource(simd ?? hasSimd()) : readSource(wasm));
  let module: WebAssembly.Module;
  try {
    module = isModule(source) ? source : await compile(source as BufferSource);
  } catch (cause) {
    throw compileFailure(cause);
  }
  if (!WebAssembly.Module.exports(module).some(({ name }) => name === required)) {
    throw new TypeError("wasm is not a build of zestd for this entry point");
  }
  current = module;
}
