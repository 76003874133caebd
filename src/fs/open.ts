import { checkChoice } from "../common/arguments.js";
import { Compressor } from "../compress/compressor.js";
import type { CompressOptions } from "../compress/options.js";
import { Decompressor } from "../decompress/decompressor.js";
import type { DecompressOptions } from "../decompress/options.js";
import { Channel, type FileSource } from "./channel.js";
import { ZstdFileReader } from "./reader.js";
import { ZstdFileWriter } from "./writer.js";

const FLAGS = ["r", "w", "wx", "a", "ax"] as const;

/** Opens a compressed file to read, or adopts a descriptor and reads from its position. */
export function open(file: FileSource, flags?: "r", options?: DecompressOptions): Promise<ZstdFileReader>;
/** Opens a compressed file to write or to append to, or adopts a descriptor and writes at its position. */
export function open(
  file: FileSource,
  flags: "w" | "wx" | "a" | "ax",
  options?: CompressOptions,
): Promise<ZstdFileWriter>;
export async function open(
  file: FileSource,
  flags: (typeof FLAGS)[number] = "r",
  options?: CompressOptions | DecompressOptions,
): Promise<ZstdFileReader | ZstdFileWriter> {
  // The options come first, so that a bad one empties no file.
  const codec =
    checkChoice(flags, "flags", FLAGS) === "r" ? new Decompressor(options) : new Compressor(options as CompressOptions);
  try {
    const channel = await Channel.open(file, flags, "file");
    return codec instanceof Compressor ? new ZstdFileWriter(channel, codec) : new ZstdFileReader(channel, codec);
  } catch (error) {
    codec.dispose();
    throw error;
  }
}
