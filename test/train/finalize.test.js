import { expect, it } from "vitest";
import { Dictionary } from "zestd";
import { finalizeDictionary } from "zestd/train";
import { chunks, concat, mixture, noise, text } from "../support/data.js";
import { expectBytes } from "../support/expect.js";
import { expectExchangeable, libzstdSize, SAMPLES, UNSEEN } from "./support.js";

const CONTENT = concat(SAMPLES.slice(0, 10));

it("keeps the content, and adds tables that libzstd gains from", () => {
  const dictionary = finalizeDictionary(CONTENT, SAMPLES, { id: 7 });
  expect(new Dictionary(dictionary).id).toBe(7);
  expectBytes(dictionary.subarray(-CONTENT.length), CONTENT);
  expect(libzstdSize(dictionary)).toBeLessThan(0.9 * libzstdSize(CONTENT));
});

it("fits the tables to the samples and the level", () => {
  const fitted = finalizeDictionary(CONTENT, SAMPLES, { level: 19 });
  for (const other of [
    finalizeDictionary(CONTENT, chunks(noise(50_000), 500), { level: 19 }),
    finalizeDictionary(CONTENT, SAMPLES, { level: -5 }),
  ]) {
    expect(libzstdSize(fitted, UNSEEN, 19)).toBeLessThan(libzstdSize(other, UNSEEN, 19));
  }
});

it.each([256, 1000, CONTENT.length])("cuts the content's start to fit %i bytes", (maxSize) => {
  const dictionary = finalizeDictionary(CONTENT, SAMPLES, { maxSize });
  expect(dictionary).toHaveLength(maxSize);
  expectBytes(dictionary.subarray(200 - maxSize), CONTENT.subarray(200 - maxSize));
  expectExchangeable(dictionary, UNSEEN.slice(0, 3));
});

it.each(["", "a", "1234567", "12345678"])("makes a valid dictionary of %j", (content) => {
  expectExchangeable(finalizeDictionary(content, ["x"]), UNSEEN.slice(0, 3));
});

it("takes a dictionary given as content for plain bytes", () => {
  const inner = finalizeDictionary(CONTENT, SAMPLES);
  expectBytes(finalizeDictionary(inner, SAMPLES).subarray(-inner.length), inner);
});

it("makes tables that can code what the samples never had", () => {
  const content = text(600_000);
  const dictionary = finalizeDictionary(content, [new Uint8Array(1000)]);
  for (const level of [1, 9]) expectExchangeable(dictionary, [mixture(200_000), content.subarray(0, 500)], level);
});
