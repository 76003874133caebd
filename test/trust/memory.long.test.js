import { expect, test } from "vitest";
import { GIB, MIB, runCapped } from "./capped.js";
import { expectNoLeak } from "./leaks.js";

const seconds = 600;

test.each([
  ["a stated size", {}],
  ["no stated size and a large window", { level: 1, windowLog: 27, contentSizeFlag: false }],
])("a one-shot call of 1 GiB each way, with %s, gives its memory back", async (_, options) => {
  const result = await runCapped({ memory: 4 * GIB, seconds }, "leaks", "oneShot", 1024, options);
  expectNoLeak(result);
  expect(result.after.resident - result.before.resident).toBeLessThan(100 * MIB);
});

test("with no options, a bomb that states no size stops at 1 GiB", async () => {
  expect(await runCapped({ memory: 1.5 * GIB, seconds: 30 }, "forged", "unstatedBombWithDefaults")).toBe(
    "output_too_large",
  );
});

test("a million messages leak nothing", async () => {
  const result = await runCapped({ memory: 512 * MIB, seconds }, "leaks", "manyMessages", 1e6);
  expectNoLeak(result, 0);
});

test("10,000 streams each way, open at once, leak nothing", async () => {
  const result = await runCapped({ memory: 3 * GIB, seconds }, "leaks", "openStreams", 10_000);
  expectNoLeak(result);
});

test("50,000 contexts that are never disposed fit in 1 GiB, and leak nothing", async () => {
  const result = await runCapped({ seconds }, "leaks", "droppedContexts", 50_000);
  expectNoLeak(result);
  expect(result.peak).toBeLessThan(GIB);
});
