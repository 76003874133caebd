import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { Readable } from "node:stream";
import { afterEach, beforeEach, expect, test } from "vitest";
import { useProject } from "../runtimes/project.js";
import { startWorkerd } from "../runtimes/workerd.js";
import { text } from "../support/data.js";
import { expectBytes } from "../support/expect.js";
import { libzstdCompress, libzstdDecompress } from "../support/libzstd.js";
import { examplePath } from "./start.js";

const MEMORY_LIMIT = 128e6;
const STREAM_SIZE = 1e9;

const path = useProject();
let worker, idleMemory;

// A new process for each test, since its peak memory never falls.
beforeEach(async ({ task }) => {
  const config = JSON.parse(readFileSync(examplePath("edge-worker/wrangler.json")));
  copyFileSync(examplePath(`edge-worker/${config.main}`), path("example.js"));
  worker = await startWorkerd(path("example.js"), path(`build-${task.id}`), config.compatibility_date);
  idleMemory = memoryOf("VmRSS");
});
afterEach(() => worker?.close());

const post = (route, body) => fetch(`${worker.origin}${route}`, { method: "POST", body });
const bytesOf = async (response) => new Uint8Array(await (await response).arrayBuffer());

/** Sends a Node stream through a route. Unlike `fetch`, this reads the response while it still sends. */
async function streamThrough(route, source) {
  const [response] = await once(source.pipe(request(`${worker.origin}${route}`, { method: "POST" })), "response");
  return response;
}

function throughZstd(args, source) {
  const child = spawn("zstd", args, { stdio: ["pipe", "pipe", "inherit"] });
  source.pipe(child.stdin);
  return child.stdout;
}

/** A figure of the whole workerd process, in bytes. Run alone, workerd does not enforce Cloudflare's limit. */
function memoryOf(field) {
  return 1024 * new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${worker.pid}/status`, "utf8"))[1];
}

test("exchanges frames with libzstd", async () => {
  const content = text(300_000);
  expectBytes(libzstdDecompress(await bytesOf(post("/compress?level=6", content)), content.length), content);
  expectBytes(await bytesOf(post("/decompress", libzstdCompress(content))), content);
});

test("refuses a bad level, and breaks off at a frame that is cut short", async () => {
  expect((await post("/compress?level=22", "text")).status).toBe(400);
  await expect(bytesOf(post("/decompress", libzstdCompress(text(300_000)).subarray(0, 90_000)))).rejects.toThrow();
});

test.each([
  ["compresses", async (source) => throughZstd(["-d"], await streamThrough("/compress", source))],
  ["decompresses", (source) => streamThrough("/decompress", throughZstd(["-3"], source))],
])("%s a 1 GB stream within 128 MB", async (_, pipe) => {
  const passage = Buffer.from(text(1_000_000));
  const twice = Buffer.concat([passage, passage]);
  let size = 0;
  for await (const chunk of await pipe(Readable.from(Array(STREAM_SIZE / passage.length).fill(passage)))) {
    const start = size % passage.length;
    if (!chunk.equals(twice.subarray(start, start + chunk.length))) throw new Error(`A wrong byte after ${size}`);
    size += chunk.length;
  }
  expect(size).toBe(STREAM_SIZE);
  const growth = memoryOf("VmHWM") - idleMemory;
  console.log(`workerd's peak memory is ${Math.round(growth / 1e6)} MB above its idle size`);
  expect(growth).toBeLessThan(MEMORY_LIMIT);
});
