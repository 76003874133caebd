// `zestd/seekable`

export { openSeekable, type SeekableReader, type SeekableReadOptions } from "./reader.js";
export type { RangeSource, SeekableSource } from "./source.js";
export { createSeekTable, type SeekTableEntry } from "./format.js";
export type { SeekableFrame } from "./table.js";
export {
  compressSeekable,
  SeekableCompressionStream,
  SeekableCompressor,
  type SeekableCompressOptions,
} from "./writer.js";
