// Chromium's own decoder judges what both kinds of server send.

import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { afterAll, describe, expect, test } from "vitest";
import { compress } from "zestd";
import { HttpDictionary, withZstd, zstdMiddleware } from "zestd/http";
import { launchBrowser, openPage, serve } from "../support/browser.js";
import { chunks, concat, noise, text } from "../support/data.js";
import { gate, sha256 } from "./support.js";

const browser = await launchBrowser("chromium");
afterAll(() => browser.close());

const prose = Buffer.from(text(50_000)).toString();
const html = (title) => Buffer.from(`<!doctype html><title>${title}</title><pre>${prose}</pre>`);
const large = concat(Array.from({ length: 8 }, (_, index) => noise(1 << 20, index)));
const zeros = new Uint8Array(9 << 20);
/** Exactly the largest window that its dictionary allows, which is no power of two. */
const grown = concat([new Uint8Array(2 << 20), large]);
const dictionaries = [await HttpDictionary.from(html("first")), await HttpDictionary.from(large)];

const asDictionary = (match) => ({ "use-as-dictionary": `match="${match}"`, "cache-control": "max-age=3600" });

/** Each turns a function from a path to { headers, body or chunks } into a node:http listener. */
const SERVERS = {
  zstdMiddleware: (route, options) => (request, response) =>
    zstdMiddleware(options)(request, response, async () => {
      const { headers, body, chunks } = route(request.url);
      for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
      if (chunks) await pipeline(chunks, response).catch(() => {});
      else response.end(body);
    }),
  withZstd: (route, options) => async (request, response) => {
    const { headers, body, chunks } = route(request.url);
    const handler = withZstd(() => new Response(chunks ? ReadableStream.from(chunks) : body, { headers }), options);
    const reply = await handler(new Request("http://127.0.0.1/", { headers: request.headers }));
    for (const [name, value] of reply.headers) response.setHeader(name, value);
    await pipeline(Readable.fromWeb(reply.body), response).catch(() => {});
  },
};

describe.each(Object.entries(SERVERS))("%s", async (_, makeListener) => {
  const seen = [gate(), gate(), gate()];
  async function* events() {
    for (const [index, wait] of seen.entries()) {
      yield Buffer.from(`data: ${index}\n\n`);
      await wait;
    }
  }
  const routes = {
    "/": () => ({ body: html("plain") }),
    "/pages/first": () => ({ body: html("first"), headers: asDictionary("/pages/*") }),
    "/pages/second": () => ({ body: html("second") }),
    "/pages/streamed": () => ({ chunks: chunks(concat(Array(30).fill(html("streamed"))), 30_000) }),
    "/large/old": () => ({ body: large, headers: asDictionary("/large/*") }),
    "/large/probe": () => ({ body: zeros.subarray(0, 1000) }),
    "/large/new": () => ({ body: grown }),
    "/large/streamed": () => ({ chunks: chunks(grown, 100_000) }),
    "/level-22": () => ({ chunks: chunks(zeros, 100_000) }),
    "/too-wide": () => ({ body: compress(zeros, { windowLog: 24 }), headers: { "content-encoding": "zstd" } }),
    "/events": () => ({ chunks: events(), headers: { "content-type": "text/event-stream" } }),
  };
  function route(path) {
    const reply = routes[path]?.() ?? { body: "" };
    return { ...reply, headers: { "content-type": "text/html", "cache-control": "no-store", ...reply.headers } };
  }
  const server = await serve((request, response) =>
    makeListener(route, { dictionaries, level: request.url === "/level-22" ? 22 : 3 })(request, response),
  );
  afterAll(() => server.close());
  const page = await openPage(browser, server.origin);

  const load = (path) =>
    page.evaluate(async (path) => {
      const response = await fetch(path);
      const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", await response.arrayBuffer()));
      const length = response.headers.get("content-length");
      return { coding: response.headers.get("content-encoding"), hash: btoa(String.fromCharCode(...hash)), length };
    }, path);
  const decoded = (coding, content) => ({ coding, hash: sha256(content, "base64") });
  /** Chromium stores a dictionary some time after its response. */
  const untilDcz = (path) => expect.poll(async () => (await load(path)).coding, { timeout: 150_000 }).toBe("dcz");

  async function visit(path) {
    const headers = (await page.goto(server.origin + path)).headers();
    expect(await page.$eval("pre", (element) => element.textContent)).toBe(prose);
    return {
      title: await page.title(),
      coding: headers["content-encoding"],
      length: Number(headers["content-length"]),
    };
  }

  test("a page in zstd", async () => {
    expect(await visit("/")).toMatchObject({ title: "plain", coding: "zstd" });
  });

  test("it takes our window at level 22, and refuses a wider one", async () => {
    expect(await load("/level-22")).toMatchObject(decoded("zstd", zeros));
    await expect(load("/too-wide")).rejects.toThrow(/fetch/);
  });

  test("an EventSource gets each event before the next is made", async () => {
    await page.exposeFunction("acknowledge", (index) => seen[index].open());
    const received = await page.evaluate(
      () =>
        new Promise((resolve) => {
          const all = [];
          const source = new EventSource("/events");
          source.onmessage = ({ data }) => globalThis.acknowledge(all.push(data) - 1);
          source.onerror = () => (source.close(), resolve(all));
        }),
    );
    expect(received).toEqual(["0", "1", "2"]);
  });

  test("a page in dcz, against the page before it", async () => {
    await visit("/pages/first");
    await untilDcz("/pages/second");
    const second = await visit("/pages/second");
    expect(second).toMatchObject({ title: "second", coding: "dcz" });
    expect(second.length).toBeLessThan(100);
    expect(await visit("/pages/streamed")).toMatchObject({ title: "streamed", coding: "dcz" });
  });

  test("a delta whose window is over 8 MiB", async () => {
    await load("/large/old");
    await untilDcz("/large/probe");
    const whole = await load("/large/new");
    expect(whole).toMatchObject(decoded("dcz", grown));
    expect(Number(whole.length)).toBeLessThan(10_000);
    expect(await load("/large/streamed")).toMatchObject(decoded("dcz", grown));
  });
});
