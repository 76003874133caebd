// For Node, Bun and Deno: the portable job, and the subpaths that need Node's modules.

import { readFileSync, writeFileSync } from "node:fs";
import { readFile, writeFile } from "zestd/fs";
import { createZstdDecompress, zstdCompressSync } from "zestd/zlib";
import { encodeFrames, isContent } from "./helpers.js";
import { content, frame } from "./input.js";
import { runJob } from "./job.js";

const report = await runJob();

await writeFile("ours.zst", content);
Object.assign(report.frames, encodeFrames({ fs: readFileSync("ours.zst"), zlib: zstdCompressSync(content) }));

writeFileSync("theirs.zst", frame);
report.matches.fs = isContent(await readFile("theirs.zst"));
report.matches.zlib = isContent(Buffer.concat(await createZstdDecompress().end(frame).toArray()));

writeFileSync("report.json", JSON.stringify(report));
