// Replaces source.ts in edge workers, which cannot compile wasm at run time.

import module from "module:train.scalar";

export function trainerModule(): WebAssembly.Module {
  return module;
}
