// Workers in a browser, under a Content-Security-Policy.

import { readFile } from "node:fs/promises";
import { afterAll, beforeAll, expect, test } from "vitest";
import { compressAsync } from "zestd/parallel";
import { launchBrowser, openPage, serve } from "../support/browser.js";

const WEB = new URL("../../dist/web/", import.meta.url);
const STRICT = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";
const OPTIONS = { jobSize: 1 << 19, checksum: true };
const TEXT = "The same few words. ".repeat(60000);
const PAGE_SCRIPT = `
  import { compressAsync, decompressAsync, WorkerPool } from "/parallel.js";
  globalThis.run = async (text, options, usesFile) => {
    const pool = new WorkerPool({ size: 2, createWorker: usesFile ? () => new Worker("/parallel-worker.js") : undefined });
    const frame = await compressAsync(text, { ...options, pool });
    const isSame = new TextDecoder().decode(await decompressAsync(frame, { pool })) === text;
    return { frame: [...frame], isSame, workerCount: pool.workerCount };
  };`;

let browser;
beforeAll(async () => {
  browser = await launchBrowser("chromium");
});
afterAll(() => browser?.close());

test.each([
  ["allows blob: workers", `${STRICT}; worker-src blob:`, false, true],
  ["forbids them, so the page's own thread works", STRICT, false, false],
  ["forbids them, and the pool is given the worker's file", STRICT, true, true],
])("the policy %s", async (_, policy, usesFile, hasWorkers) => {
  const server = await serve(async ({ url }, response) => {
    const isPage = !/^\/[\w.-]+\.js$/.test(url);
    response.writeHead(200, {
      "content-type": isPage ? "text/html" : "text/javascript",
      "content-security-policy": policy,
    });
    if (isPage) response.end('<script type="module" src="/page.js"></script>');
    else response.end(url === "/page.js" ? PAGE_SCRIPT : await readFile(new URL(`.${url}`, WEB)));
  });
  try {
    const page = await openPage(browser, server.origin);
    const { workerCount, ...result } = await page.evaluate(
      (...args) => globalThis.run(...args),
      TEXT,
      OPTIONS,
      usesFile,
    );
    expect(result).toEqual({ frame: [...(await compressAsync(TEXT, OPTIONS))], isSame: true });
    expect(workerCount > 0).toBe(hasWorkers);
  } finally {
    await server.close();
  }
});
