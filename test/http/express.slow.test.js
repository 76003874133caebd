import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import compression from "compression";
import express from "express";
import { afterAll, describe, expect, test } from "vitest";
import { zstdMiddleware } from "zestd/http";
import { serve } from "../support/browser.js";
import { text } from "../support/data.js";
import { expectBytes } from "../support/expect.js";
import { libzstdCompress } from "../support/libzstd.js";
import { bytesOf, contentOf, rawFetch } from "./support.js";

const folder = await mkdtemp(join(tmpdir(), "zestd-express-"));
const file = text(1_000_000);
await writeFile(join(folder, "file.txt"), file);
afterAll(() => rm(folder, { recursive: true }));

const ZSTD = { "accept-encoding": "gzip, zstd" };
const record = Buffer.from(JSON.stringify({ words: Buffer.from(text(3000)).toString() }));

describe.each([false, true])("Express (with gzip from the compression package: %s)", async (hasGzip) => {
  const app = express().set("env", "test");
  if (hasGzip) app.use(compression());
  app.use(zstdMiddleware({ maxBodySize: 10_000 }), express.json(), express.static(folder));
  app.post("/echo", (request, response) => response.json(request.body));
  const server = await serve(app);
  afterAll(() => server.close());
  const getFile = (headers) => rawFetch(`${server.origin}/file.txt`, { headers });
  const post = (coding, body) =>
    rawFetch(`${server.origin}/echo`, {
      body,
      headers: { ...ZSTD, "content-type": "application/json", "content-encoding": coding },
    });

  test("express.json reads a zstd body, and still a gzip one", async () => {
    for (const response of [await post("zstd", libzstdCompress(record)), await post("gzip", gzipSync(record))]) {
      expect(response.headers.get("content-encoding")).toBe("zstd");
      expectBytes(await contentOf(response), record);
    }
  });

  test("a bad body goes to the error handler", async () => {
    for (const [body, status, message] of [
      [libzstdCompress(file), 413, "maxBodySize"],
      [record, 400, "not zstd"],
    ]) {
      const response = await post("zstd", body);
      expect(response.status).toBe(status);
      expect(Buffer.from(await contentOf(response, 10_000)).toString()).toContain(message);
    }
  });

  test("static files: whole, unchanged, and a range", async () => {
    const whole = await getFile(ZSTD);
    expect(Object.fromEntries(whole.headers)).toMatchObject({ "content-encoding": "zstd", vary: "Accept-Encoding" });
    expectBytes(await contentOf(whole, file.length), file);
    expect((await getFile({ ...ZSTD, "if-none-match": whole.headers.get("etag") })).status).toBe(304);
    expectBytes(
      await bytesOf(await getFile({ "accept-encoding": "zstd", range: "bytes=5-4004" })),
      file.subarray(5, 4005),
    );
  });

  test("a client with only gzip", async () => {
    const body = await bytesOf(await getFile({ "accept-encoding": "gzip" }));
    expectBytes(hasGzip ? gunzipSync(body) : body, file);
  });
});
