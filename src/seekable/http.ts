// Reads a file with range requests (RFC 9110, section 14).
//
// Only `bytes=first-last` is ever asked for. A suffix range would save a request, but some servers lack it,
// and a browser must ask another origin's permission for it.

import { ZstdError } from "../common/errors.js";
import type { Source } from "./source.js";

const OK = 200;
const PARTIAL_CONTENT = 206;
const RANGE_NOT_SATISFIABLE = 416;

function send(target: URL | Request, method: string, range?: string, signal?: AbortSignal): Promise<Response> {
  if (target instanceof URL) return fetch(target, { method, headers: range ? { range } : {}, signal });
  const headers = new Headers(target.headers);
  if (range) headers.set("range", range);
  return fetch(target, { method, headers, signal: signal ? AbortSignal.any([signal, target.signal]) : target.signal });
}

/** The address stays out of the message: it may hold a signature. */
function readFailed(fault: string, response: Response): ZstdError {
  return new ZstdError("read_failed", `Could not read the seekable file: ${fault}`, { cause: response });
}

function checkResponse(response: Response, status: number): void {
  if (response.status !== status) {
    const fault = response.status === OK ? "the server ignores range requests" : `HTTP status ${response.status}`;
    throw readFailed(fault, response);
  }
  if (!/^(identity)?$/i.test(response.headers.get("content-encoding") ?? "")) {
    throw readFailed("the server applies a Content-Encoding to it", response);
  }
}

/** What changes when the file does. */
function versionOf({ headers }: Response): string | null {
  return headers.get("etag") ?? headers.get("last-modified");
}

/** Lets go of a connection. A body that has already failed has nothing more to report. */
async function discard(body: { cancel(): Promise<void> } | null | undefined): Promise<void> {
  await body?.cancel().catch(() => {});
}

async function findSize(target: URL | Request, probe: Response): Promise<number> {
  // Not even the first byte exists.
  if (probe.status === RANGE_NOT_SATISFIABLE || (probe.ok && probe.headers.get("content-length") === "0")) return 0;
  checkResponse(probe, PARTIAL_CONTENT);
  let size = /\/(\d+)$/.exec(probe.headers.get("content-range") ?? "")?.[1];
  if (size === undefined) {
    // Another origin may hide Content-Range, but not Content-Length.
    const head = await send(target, "HEAD");
    checkResponse(head, OK);
    size = head.headers.get("content-length") ?? "none";
  }
  if (!Number.isSafeInteger(Number(size))) throw readFailed("the server does not state its size", probe);
  return Number(size);
}

export async function openHttp(target: URL | Request): Promise<Source> {
  const probe = await send(target, "GET", "bytes=0-0");
  await discard(probe.body);
  const size = await findSize(target, probe);
  const version = versionOf(probe);

  function checkRange(response: Response, start: number, end: number): void {
    const isWholeFile = response.status === OK && end - start === size;
    checkResponse(response, isWholeFile ? OK : PARTIAL_CONTENT);
    const stated = response.headers.get("content-range");
    const [, range, total] = /^bytes (\d+-\d+)\/(\d+|\*)$/i.exec(stated ?? "") ?? [];
    if (versionOf(response) !== version || (total && total !== "*" && Number(total) !== size)) {
      throw readFailed("it has changed since it was opened", response);
    }
    if (stated !== null && range !== `${start}-${end - 1}`) throw readFailed("the server sent another range", response);
  }

  return {
    size,
    async *pieces(start, end, signal) {
      const response = await send(target, "GET", `bytes=${start}-${end - 1}`, signal);
      const body = response.body?.getReader();
      try {
        checkRange(response, start, end);
        for (let missing = end - start; body && missing > 0;) {
          const { done, value } = await body.read();
          if (done) return;
          missing -= value.length;
          // Seeing the body's end also keeps the connection for the next request.
          if (missing < 0 || (missing === 0 && !(await body.read()).done)) {
            throw readFailed("the server sent more than the range", response);
          }
          yield value;
        }
      } finally {
        await discard(body);
      }
    },
  };
}
