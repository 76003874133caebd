// One new process of bench/startup.js. It prints its times in milliseconds, as JSON.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const { loader, entry, call, warmRounds, ...paths } = JSON.parse(process.argv[2]);
const content = readFileSync(paths.content);
const input = call === "compress" ? content : readFileSync(paths.frame);
const require = createRequire(import.meta.url);

const start = performance.now();
const codec = loader === "import" ? await import(entry) : require(entry);
const loaded = performance.now();
const result = call && codec[call](input);
const done = performance.now();

const warm = Array.from({ length: warmRounds }, () => {
  const roundStart = performance.now();
  codec[call](input);
  return performance.now() - roundStart;
}).sort((a, b) => a - b);

if (call && !content.equals(call === "compress" ? require("zstd-napi").decompress(result) : result)) {
  throw new Error(`${call} gave a wrong result`);
}
const times = { load: loaded - start, first: done - loaded, total: done - start };
console.log(JSON.stringify({ ...times, typical: warm[warm.length >> 1], best: warm[0] }));
