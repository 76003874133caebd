// The table of compressed sizes, so that a change in ratio shows in a diff. After a change to the
// encoder, regenerate it with `npx vitest run test/codec/sizes -u`.

import { expect, test } from "vitest";
import { Dictionary } from "zestd";
import { concat, messages, mixture, table, text } from "../support/data.js";
import { fixture } from "../support/fixtures.js";
import { roundTrip } from "../support/round-trip.js";

const trained = fixture("messages.dictionary");

/** The sizes differ so as to reach each table of levels. */
const COLUMNS = [
  { name: "mixture", inputs: [mixture(270_000)] },
  { name: "JSON", inputs: [concat(messages(500))] },
  { name: "text", inputs: [text(50_000)] },
  { name: "numbers", inputs: [table(16_000)] },
  { name: "messages", inputs: messages(20) },
  { name: "with a dictionary", inputs: messages(20), dictionary: new Dictionary(trained) },
];
const LEVELS = Array.from({ length: 28 }, (_, index) => index - 5).filter((level) => level !== 0);

test("sizes per level", async () => {
  const totals = (measure) =>
    COLUMNS.map(({ inputs, dictionary }) => inputs.reduce((sum, input) => sum + measure(input, dictionary).length, 0));
  const rows = [
    ["level", ...COLUMNS.map(({ name }) => name)],
    ["input", ...totals((input) => input)],
    ...LEVELS.map((level) => [
      level,
      ...totals((input, dictionary) => roundTrip(input, { level, dictionary }, dictionary && trained)),
    ]),
  ];
  const widths = rows[0].map((name) => Math.max(name.length, 6));
  const lines = rows.map((row) => row.map((cell, index) => `${cell}`.padStart(widths[index])).join("  ") + "\n");
  await expect(lines.join("")).toMatchFileSnapshot("sizes.txt");
});
