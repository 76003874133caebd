import * as zestd from "../../dist/web/index.js";
import { runTasks } from "./tasks.js";

// @foxglove/wasm-zstd needs these two functions of Node's Buffer. They cost it one native copy, as in Node.
globalThis.Buffer = {
  allocUnsafe: (size) => new Uint8Array(size),
  from: (buffer) => ({
    copy: (target, at, start, end) => target.set(new Uint8Array(buffer, start, end - start), at),
  }),
};

runTasks(zestd, async (name) => new Uint8Array(await (await fetch(name)).arrayBuffer())).then(
  (rows) => postMessage({ rows }),
  (error) => postMessage({ error: String(error) }),
);
