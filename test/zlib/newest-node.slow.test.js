// The real node:zlib of the newest Node is the judge.

import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { runIn } from "../support/runtimes.js";
import recorded from "./node-outcomes.json";

const script = fileURLToPath(new URL("record.js", import.meta.url));

test.each([
  ["node:zlib", "node-newest"],
  ["zestd/zlib", "node-newest"],
  ["zestd/zlib", "node-24"],
])("%s in %s has the recorded outcomes", async (module, runtime) => {
  expect(JSON.parse(await runIn(runtime, [script, module]))).toEqual(recorded);
});
