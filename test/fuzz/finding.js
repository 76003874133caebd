/** A case that broke a rule. `files` holds the bytes and settings that show it, by file name. */
export class Finding extends Error {
  constructor(files, cause) {
    super(cause.message, { cause });
    this.files = files;
  }
}

export function ensure(condition, message) {
  if (!condition) throw new Error(message);
}

export function sameBytes(first, second) {
  return first.length === second.length && Buffer.compare(first, second) === 0;
}

/** Codes that no input as small as a fuzzer's may cause. */
const UNEXPECTED_CODES = ["out_of_memory", "no_progress", "wasm_unavailable"];

/** Returns `error` if bad data may cause it, and throws any other. */
export function asRefusal(error) {
  if (error.name === "ZstdError" && !UNEXPECTED_CODES.includes(error.code)) return error;
  throw error;
}

/** What `action` returns, or its refusal. */
export function outcomeOf(action) {
  try {
    return action();
  } catch (error) {
    return asRefusal(error);
  }
}
