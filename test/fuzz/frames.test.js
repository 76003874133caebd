// What can be checked without native libzstd: the frames that fuzzing turned up, and random valid ones.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { describeEachBuild } from "../support/builds.js";
import { pushAll } from "../support/drive.js";
import { expectBytes, expectCode } from "../support/expect.js";
import { createRandom } from "./random.js";
import { survey } from "./survey.js";
import { validFrame } from "./valid-frames.js";
import { randomDictionary } from "./valid-tables.js";

/** Each has its `frame` in hexadecimal, and either its `content` or the `code` of its error. */
const FIXTURES = JSON.parse(readFileSync(new URL("../../fixtures/fuzz/frames.json", import.meta.url), "utf8"));

const random = createRandom(1);
const generated = Array.from({ length: 200 }, () => {
  const dictionary = random.oneIn(3) ? randomDictionary(random, 3000) : undefined;
  return { ...validFrame(random, dictionary), dictionary: dictionary?.bytes };
});

test("the survey finds no fault in generated frames, and one in each refused fixture", () => {
  for (const { frame, dictionary } of generated) expect(survey(frame, dictionary).brokenRule).toBeUndefined();
  for (const { name, frame } of FIXTURES.filter((fixture) => fixture.code)) {
    expect(survey(Buffer.from(frame, "hex")).brokenRule, name).toBeDefined();
  }
});

describeEachBuild(({ decompress, Decompressor }) => {
  const ways = (frame, options) => [
    () => decompress(frame, options),
    () => pushAll(new Decompressor(options), frame, 1 + (frame.length >> 4)),
  ];

  test.each(FIXTURES)("$name", ({ frame, code, content }) => {
    for (const decode of ways(Buffer.from(frame, "hex"), { maxWindowSize: 2 ** 31 })) {
      if (code) expectCode(decode, code);
      else expectBytes(decode(), Buffer.from(content, "hex"));
    }
  });

  test("generated frames give their content", () => {
    for (const { frame, content, dictionary } of generated) {
      for (const decode of ways(frame, { dictionary, maxWindowSize: 2 ** 31 })) expectBytes(decode(), content);
    }
  });
});
