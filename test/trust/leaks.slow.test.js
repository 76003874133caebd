// Short forms of the runs in memory.long.test.js.

import { expect, test } from "vitest";
import { runCapped } from "./capped.js";
import { expectNoLeak } from "./leaks.js";

test.each([
  ["manyMessages", 5000],
  ["droppedContexts", 700],
])("%s, %i of them, leak nothing", async (scenario, count) => {
  expectNoLeak(await runCapped({ seconds: 60 }, "leaks", scenario, count));
});

test("2000 streams each way leak nothing, and seldom grow memory, which costs a garbage collection", async () => {
  const result = await runCapped({ seconds: 60 }, "leaks", "openStreams", 2000);
  expectNoLeak(result);
  expect(result.growths).toBeLessThan(400);
});
