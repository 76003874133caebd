// Where the wasm comes from on the web. The builds for Node and for edge workers replace this file
// with source.node.ts and source.edge.ts.

import simdBuild from "base64:core.simd";
import { decodeBase64 } from "./base64.js";

export type WasmSource = BufferSource | WebAssembly.Module;

/** The build, if it can be had without waiting. */
export function sourceAtHand(simd: boolean): WasmSource | undefined {
  return simd ? decodeBase64(simdBuild) : undefined;
}

export async function loadSource(simd: boolean): Promise<WasmSource> {
  return sourceAtHand(simd) ?? decodeBase64((await import("base64:core.scalar")).default);
}
