// `zestd/fs`

export type { Descriptor, FileSource } from "./channel.js";
export { open } from "./open.js";
export type { ZstdFileReader } from "./reader.js";
export { compressFile, decompressFile, type SpliceOptions, type SpliceResult } from "./splice.js";
export type { ZstdFileWriter } from "./writer.js";
