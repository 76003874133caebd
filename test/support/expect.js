import { expect } from "vitest";
import { ZstdError } from "zestd";

/** Unlike `toEqual`, this is quick on megabytes, and reports only the first difference. */
export function expectBytes(actual, expected) {
  expect(actual.length, "length").toBe(expected.length);
  const difference = Buffer.compare(actual, expected)
    ? actual.findIndex((byte, index) => byte !== expected[index])
    : -1;
  expect(difference, "index of the first wrong byte").toBe(-1);
}

/** Returns the `ZstdError` that `action` throws, which must have `code`. */
export function expectCode(action, code) {
  let error;
  try {
    action();
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(ZstdError);
  expect(error.code, error.message).toBe(code);
  return error;
}

/** The same for a promise. */
export async function expectRejection(promise, code) {
  const error = await promise.then(
    () => undefined,
    (reason) => reason,
  );
  return expectCode(() => {
    throw error;
  }, code);
}
