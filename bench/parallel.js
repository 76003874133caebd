// How `zestd/parallel` scales from one worker to two, and what splitting a frame costs in size.

import { deepStrictEqual } from "node:assert";
import { compress, decompress } from "../dist/node/index.js";
import { compressAsync, decompressAsync } from "../dist/node/parallel.js";
import { largeInput } from "./large-input.js";
import { race } from "./race.js";

const SIZE = 200e6;
const input = Buffer.concat([...largeInput(SIZE)]);
const expectInput = (content) => deepStrictEqual(Buffer.compare(content, input), 0);

async function row(name, run, verify, singleSize) {
  const { one, two } = await race({ one: () => run(1), two: () => run(2) }, { verify, minRounds: 5 });
  const speeds = [one, two].map(({ seconds }) => (SIZE / 1e6 / seconds).toFixed(0));
  const sizes = [one.value.length, singleSize].map((size) => (singleSize ? (two.value.length / size).toFixed(4) : ""));
  console.log(`| ${[name, ...speeds, (one.seconds / two.seconds).toFixed(2), ...sizes].join(" | ")} |`);
}

console.log("| 200 MB | 1 worker, MB/s | 2 workers, MB/s | speed-up | size, of 1 worker's | size, of `compress`'s |");
console.log("| --- | --: | --: | --: | --: | --: |");
for (const [name, options] of [
  ["level 9", { level: 9 }],
  ["level 3", { level: 3 }],
  ["level 3, long", { level: 3, longDistance: true }],
]) {
  const run = (workers) => compressAsync(input, { ...options, workers });
  await row(name, run, (frame) => expectInput(decompress(frame)), compress(input, options).length);
}
const frames = await compressAsync(input, { independentFrames: true });
await row("decode independent frames", (workers) => decompressAsync(frames, { workers }), expectInput);
