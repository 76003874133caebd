// Measures ratio and speed for some of the levels, and for the browser's own gzip.

import { compress } from "../../dist/web/index.js";

const LEVELS = [-5, 1, 3, 6, 9, 12, 16, 19];
/** Browsers round their clocks, so a round repeats the work for at least this many milliseconds. */
const ROUND_TIME = 25;
/** Rounds go on for this long, and the best counts: the first ones run code that is not yet optimised. */
const TOTAL_TIME = 150;

async function gzip(bytes) {
  return new Response(new Response(bytes).body.pipeThrough(new CompressionStream("gzip"))).arrayBuffer();
}

async function measure(bytes, run) {
  const deadline = performance.now() + TOTAL_TIME;
  let speed = 0;
  let output;
  do {
    const start = performance.now();
    let count = 0;
    for (; count === 0 || performance.now() - start < ROUND_TIME; count++) output = await run(bytes);
    speed = Math.max(speed, (count * bytes.length) / (performance.now() - start) / 1000);
  } while (performance.now() < deadline);
  return { ratio: bytes.length / output.byteLength, speed };
}

/** Each point has a speed in MB/s, a ratio, and a level unless it is gzip's. */
export async function compareLevels(bytes, onProgress) {
  if (bytes.length === 0) throw new Error("The file is empty, so there is nothing to compare");
  const points = [await measure(bytes, gzip)];
  for (const level of LEVELS) {
    onProgress(points.length / (LEVELS.length + 1));
    points.push({ level, ...(await measure(bytes, (input) => compress(input, { level }))) });
  }
  return { size: bytes.length, points };
}
