import { instantiateSync } from "@assemblyscript/loader";
import { outOfMemory } from "../common/errors.js";

/** The exports of a new instance. They are the raw ones: the loader's wrappers cost time on every call. */
export function instantiate<Exports>(module: WebAssembly.Module): Exports {
  try {
    return instantiateSync(module).instance.exports as Exports;
  } catch (cause) {
    throw cause instanceof RangeError ? outOfMemory(undefined, cause) : cause;
  }
}
