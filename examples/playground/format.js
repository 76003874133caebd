const UNITS = ["B", "kB", "MB", "GB", "TB"];

export const formatCount = (count) => count.toLocaleString("en");

/** To three significant digits. */
export const formatNumber = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

export function formatSize(bytes) {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${formatNumber(bytes / 1000 ** power)} ${UNITS[power]}`;
}
