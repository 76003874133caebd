// zestd as the ZSTD codec of hyparquet and hyparquet-writer.
// `node examples/parquet/roundtrip.js FILE` writes a table to FILE, reads it back, and prints a summary.

import { writeFile } from "node:fs/promises";
import { asyncBufferFromFile, parquetReadObjects } from "hyparquet";
import { parquetWriteBuffer } from "hyparquet-writer";
import { compress, decompress } from "zestd";

const compressors = { ZSTD: (page) => compress(page, { level: 9 }) };
// A page's header states its size, so a damaged file cannot ask for more.
const decompressors = { ZSTD: (page, size) => decompress(page, { maxOutputSize: size }) };

const [path] = process.argv.slice(2);
if (!path) {
  console.error("Usage: node roundtrip.js FILE");
  process.exit(1);
}

const ids = Array.from({ length: 50_000 }, (_, index) => index);
const columnData = [
  { name: "id", type: "INT32", data: ids },
  { name: "url", type: "STRING", data: ids.map((id) => `/products/${id % 97}/reviews/${id}`) },
];
await writeFile(path, new Uint8Array(parquetWriteBuffer({ columnData, codec: "ZSTD", compressors })), { flag: "wx" });

const file = await asyncBufferFromFile(path);
const rows = await parquetReadObjects({ file, compressors: decompressors });
console.log(JSON.stringify({ bytes: file.byteLength, rows: rows.length, last: rows.at(-1) }));
