import { fileURLToPath } from "node:url";
import { afterAll, expect, test } from "vitest";
import { launchBrowser, openPage, serve, serveFolder } from "../support/browser.js";
import { chunks, text } from "../support/data.js";
import { foreignFile } from "./support.js";

const { file, content } = foreignFile(chunks(text(200_000), 20_000));
const methods = [];
const files = await serve((request, response) => {
  methods.push(request.method);
  const headers = { "access-control-allow-origin": "*", "cache-control": "no-store" };
  const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range) ?? [];
  if (!first) return response.writeHead(200, { ...headers, "content-length": file.length }).end(file);
  response.writeHead(206, { ...headers, "content-range": `bytes ${first}-${last}/${file.length}` });
  response.end(file.subarray(Number(first), Number(last) + 1));
});
const site = await serveFolder(fileURLToPath(new URL("../../dist/", import.meta.url)));
const browser = await launchBrowser("chromium");
afterAll(() => Promise.all([browser.close(), files.close(), site.close()]));

test("a page reads from another origin that only allows origins, with no preflight", async () => {
  const page = await openPage(browser, `${site.origin}/web/seekable.js`);
  // A string, as the test runner would rewrite `import` in a function.
  const range = await page.evaluate(`import("/web/seekable.js").then(async ({ openSeekable }) => {
    const reader = await openSeekable(new URL("${files.origin}"));
    return new TextDecoder().decode(await reader.read(59_990, 60_010));
  })`);
  expect(range).toBe(Buffer.from(content.subarray(59_990, 60_010)).toString());
  expect(methods).toEqual(["GET", "HEAD", "GET", "GET"]);
});
