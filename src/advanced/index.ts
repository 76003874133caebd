// `zestd/advanced`

export { BlockCompressor, type BlockCompressorOptions } from "./block-compressor.js";
export { BlockDecompressor, type BlockDecompressorOptions } from "./block-decompressor.js";
export {
  compressSequences,
  compressSequencesAndLiterals,
  type CompressSequencesOptions,
} from "./compress-sequences.js";
export { FrameCompressor } from "./frame-compressor.js";
export { FrameDecompressor, type NextInput } from "./frame-decompressor.js";
export { generateSequences, mergeBlockDelimiters, type GenerateSequencesOptions, type Sequence } from "./sequences.js";
