import { html, svg, table } from "./dom.js";
import { formatCount, formatSize } from "./format.js";

const BLOCK_NAMES = { compressed: "compressed", raw: "raw", rle: "RLE" };
const MAX_SHOWN_BLOCKS = 500;
/** Few blocks stay narrow. */
const MIN_SLOTS = 24;

function describe(frame) {
  if (frame.type === "skippable")
    return `Skippable, variant ${frame.variant}, ${formatSize(frame.payloadSize)} of payload`;
  return [
    frame.contentSize === undefined ? "Content size not stated" : `Content of ${formatSize(frame.contentSize)}`,
    `window of ${formatSize(frame.windowSize)}`,
    frame.hasChecksum ? "checksum" : "no checksum",
    ...(frame.dictionaryId ? [`dictionary ${frame.dictionaryId}`] : []),
  ].join(" · ");
}

/** A bar for each block, as high as the block is large. */
function drawBlocks(blocks) {
  const largest = Math.max(...blocks.map(({ size }) => size));
  const bars = blocks.map(({ type, size }, index) => {
    const height = Math.max(4, (100 * size) / largest);
    const title = svg("title", {}, `Block ${index + 1}: ${BLOCK_NAMES[type]}, ${formatSize(size)}`);
    return svg("rect", { class: type, x: index, y: 100 - height, width: 0.85, height }, title);
  });
  const attributes = {
    class: "blocks",
    viewBox: `0 0 ${Math.max(MIN_SLOTS, blocks.length)} 100`,
    preserveAspectRatio: "none",
    role: "img",
    "aria-label": `Block sizes, up to ${formatSize(largest)}`,
  };
  return svg("svg", attributes, ...bars);
}

function legend(blocks) {
  const entries = Object.entries(BLOCK_NAMES).flatMap(([type, name]) => {
    const count = blocks.filter((block) => block.type === type).length;
    return count > 0 ? html("span", { class: type }, `■ ${formatCount(count)} ${name}`) : [];
  });
  return html("p", { class: "legend" }, ...entries);
}

function blockViews(blocks) {
  if (blocks.length === 0) return [];
  const shown = blocks.slice(0, MAX_SHOWN_BLOCKS);
  const rows = shown.map(({ type, offset, size }, index) => [
    `${index + 1}`,
    BLOCK_NAMES[type],
    formatCount(offset),
    formatCount(size),
  ]);
  const summary = html("summary", {}, shown.length < blocks.length ? `The first ${shown.length} blocks` : "Each block");
  return [
    drawBlocks(shown),
    legend(blocks),
    html("details", {}, summary, table(["Block", "Type", "Offset", "Bytes"], rows)),
  ];
}

export function frameView(frame, index) {
  const title = `Frame ${index + 1}: ${formatSize(frame.size)} at byte ${formatCount(frame.offset)}`;
  return html("article", {}, html("h3", {}, title), html("p", {}, describe(frame)), ...blockViews(frame.blocks));
}
