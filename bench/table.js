// Prints figures as Markdown.

import { BOKUWEB, FOXGLOVE, FZSTD, NATIVE, ZESTD } from "./contenders.js";

export function printRow(...cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHead(...titles) {
  console.log();
  printRow(...titles);
  printRow("---", ...titles.slice(1).map(() => "--:"));
}

export const formatSpeed = (speed) => speed.toFixed(speed < 20 ? 1 : 0);

const speedShare = (figures, name) => (figures[name] ? (figures[name].speed / figures[NATIVE].speed).toFixed(2) : "");

export function printDecodingHead(title) {
  printHead(title, "native, MB/s", "zestd, MB/s", "zestd, of native", FOXGLOVE, BOKUWEB, FZSTD);
}

export function printDecodingRow(title, figures) {
  const speeds = [NATIVE, ZESTD].map((name) => formatSpeed(figures[name].speed));
  printRow(title, ...speeds, ...[ZESTD, FOXGLOVE, BOKUWEB, FZSTD].map((name) => speedShare(figures, name)));
}

export function printEncodingHead(title) {
  const sizes = ["zestd, bytes", "size, of native", "worst input"];
  printHead(title, "native, MB/s", "zestd, MB/s", "zestd, of native", FOXGLOVE, BOKUWEB, ...sizes);
}

export function printEncodingRow(title, figures) {
  const { [NATIVE]: native, [ZESTD]: ours } = figures;
  printRow(
    title,
    formatSpeed(native.speed),
    formatSpeed(ours.speed),
    ...[ZESTD, FOXGLOVE, BOKUWEB].map((name) => speedShare(figures, name)),
    ours.size.toLocaleString("en"),
    (ours.size / native.size).toFixed(4),
    Math.max(...ours.sizes.map((size, index) => size / native.sizes[index])).toFixed(3),
  );
}
