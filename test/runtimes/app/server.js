// For Node, Bun and Deno: the portable job, and the subpaths that need Node's modules.

import { readFileSync, writeFileSync } from "node:fs";
import { compressFile, decompressFile } from "zestd/fs";
import { createZstdDecompress, zstdCompressSync } from "zestd/zlib";
import { encodeFrames, isContent } from "./helpers.js";
import { content, frame } from "./input.js";
import { runJob } from "./job.js";

const report = await runJob();

writeFileSync("ours", content);
await compressFile("ours", "ours.zst");
Object.assign(report.frames, encodeFrames({ fs: readFileSync("ours.zst"), zlib: zstdCompressSync(content) }));

writeFileSync("theirs.zst", frame);
await decompressFile("theirs.zst", "theirs");
report.matches.fs = isContent(readFileSync("theirs"));
report.matches.zlib = isContent(Buffer.concat(await createZstdDecompress().end(frame).toArray()));

writeFileSync("report.json", JSON.stringify(report));
