import { createHash } from "node:crypto";
import { once } from "node:events";
import { request } from "node:http";
import { Readable } from "node:stream";
import { concat } from "../support/data.js";
import { libzstdCompress, libzstdDecompress } from "../support/libzstd.js";

export const sha256 = (bytes, encoding) => createHash("sha256").update(bytes).digest(encoding);

export const dczHeader = (dictionary) => concat([Buffer.from("5e2a4d1820000000", "hex"), sha256(dictionary)]);

/** A dcz body made from the RFC and libzstd alone. */
export const foreignDcz = (content, dictionary) =>
  concat([dczHeader(dictionary), libzstdCompress(content, 3, dictionary)]);

/** A frame with no content, whose header has `windowDescriptor`. */
export const emptyFrame = (windowDescriptor) => Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, windowDescriptor, 1, 0, 0);

export const bytesOf = async (message) => new Uint8Array(await message.arrayBuffer());

/** Decodes a response with libzstd, by its Content-Encoding. */
export async function contentOf(response, size, dictionary) {
  const body = await bytesOf(response);
  const coding = response.headers.get("content-encoding");
  if (coding === "dcz") return libzstdDecompress(body.subarray(40), size, dictionary);
  return coding === "zstd" ? libzstdDecompress(body, size) : body;
}

/** Unlike `fetch`, this adds no header and decodes nothing. */
export async function rawFetch(url, { body, method = body ? "POST" : "GET", headers } = {}) {
  const outgoing = request(url, { method, headers });
  if (Array.isArray(body)) for (const chunk of body) outgoing.write(chunk);
  const [incoming] = await once(outgoing.end(Array.isArray(body) ? undefined : body), "response");
  const status = incoming.statusCode;
  const hasBody = ![204, 205, 304].includes(status);
  return new Response(hasBody ? Readable.toWeb(incoming) : null, {
    status,
    statusText: incoming.statusMessage,
    headers: Object.entries(incoming.headersDistinct).flatMap(([name, values]) => values.map((value) => [name, value])),
  });
}

/** A promise with its `resolve`. */
export function gate() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}
