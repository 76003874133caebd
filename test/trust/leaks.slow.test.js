// Short forms of the runs in memory.long.test.js.

import { test } from "vitest";
import { runCapped } from "./capped.js";
import { expectNoLeak } from "./leaks.js";

test.each([
  ["manyMessages", 5000],
  ["openStreams", 1000],
  ["droppedContexts", 700],
])("%s, %i of them, leak nothing", async (scenario, count) => {
  expectNoLeak(await runCapped({ seconds: 60 }, "leaks", scenario, count));
});
