import { fileURLToPath } from "node:url";
import { afterAll, expect, test } from "vitest";
import { launchBrowser, openPage, serveFolder } from "../support/browser.js";

const site = await serveFolder(fileURLToPath(new URL("../../dist/", import.meta.url)));
const browser = await launchBrowser("firefox");
afterAll(() => Promise.all([browser.close(), site.close()]));

test("a request is never passed on still encoded, though Firefox has no request.body", async () => {
  const page = await openPage(browser, `${site.origin}/web/http.js`);
  // A string, as the test runner would rewrite `import` in a function.
  const [echoed, streamed] = await page.evaluate(`import("${site.origin}/web/http.js").then(async (http) => {
    const encoded = () => http.compressRequest(new Request("/", { method: "POST", body: "hello" }));
    const echo = http.withZstd(async (request) => new Response(await request.text()));
    const stream = async () => http.decompressRequest(await encoded()).text();
    return [await (await echo(await encoded())).text(), await stream().catch(String)];
  })`);
  expect(echoed).toBe("hello");
  expect(streamed).toMatch(/^hello$|^TypeError: .* use withZstd$/);
});
