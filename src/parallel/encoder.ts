// Cuts content into jobs, and joins their results into a frame.
//
// The jobs of a frame each write their own blocks, and the header and the checksum are added here. Three kinds of
// job go through an ordinary frame encoder instead: the only job of a frame, an independent frame, and the jobs of a
// delta, which run in turn because each would need the whole prefix.

import { CHECKSUM_SIZE, MAX_BLOCK_SIZE } from "../../assembly/common/abi.js";
import { allocateBytes, copyBytes, writeNumber } from "../common/bytes.js";
import { ZstdError } from "../common/errors.js";
import { compressBound } from "../compress/compress.js";
import { headerFields } from "../compress/frame-encoder.js";
import type { CompressSettings } from "../compress/options.js";
import { chooseParameters, type Parameters } from "../compress/parameters.js";
import type { Digest } from "../dictionary/digest.js";
import { writeSkippableFrame } from "../frame/skippable.js";
import { writeHeaderBefore } from "../frame/write-header.js";
import { Checksum } from "./checksum.js";
import { CutFinder, planJobs, type JobPlan, type SplitOptions } from "./job-plan.js";
import type { ParallelOptions } from "./options.js";
import { SLICE_SIZE } from "./pace.js";
import { checkUnchanged, Pipeline, type Destination } from "./pipeline.js";
import { RESULT_START, type Job, type JobResult } from "./protocol.js";
import type { Session } from "./thread.js";

/** pzstd's skippable frame holds the size of the next frame in this many bytes. */
const FRAME_SIZE_FIELD = 4;

export class ParallelEncoder extends Pipeline {
  /** Changes the level from job to job of a split frame, whose window stays. */
  nextLevel: (() => number) | undefined;

  private readonly parameters: Parameters;
  private readonly plan: JobPlan;
  private readonly digests: Digest[];
  private readonly cuts: CutFinder | undefined;
  /** Where the overlap starts in a job's bytes. */
  private readonly lead: number;
  private readonly spares: Uint8Array[] = [];
  private total = 0;
  /** The job that is being filled. Once it is cut, it waits to see whether it is the last. */
  private job: Job;
  private isCut = false;
  private checksum: Checksum | undefined;
  /** The session that all jobs pass through in turn, and how many have. */
  private scan: Session<"scan"> | undefined;
  private delta: Session<"frame"> | undefined;
  private passed = 0;

  constructor(
    private readonly settings: CompressSettings,
    private readonly split: SplitOptions,
    options: ParallelOptions,
    destination: Destination,
  ) {
    super(options, destination);
    const digest = settings.prefix ?? settings.dictionary?.digest;
    this.digests = digest ? [digest] : [];
    this.parameters = chooseParameters(settings, settings.pledgedSize);
    this.plan = planJobs(settings, split);
    this.cuts = split.rsyncable ? new CutFinder(this.plan.jobSize) : undefined;
    // A delta's encoder may hold back a block from the job before.
    const heldBack = settings.prefix ? compressBound(MAX_BLOCK_SIZE) : 0;
    const size = Math.min(this.plan.jobSize, this.parameters.maxContentSize);
    const lead = (this.lead = RESULT_START + compressBound(size) - size + heldBack);
    this.job = { bytes: allocateBytes(lead), overlapStart: lead, start: lead, end: lead, isLast: false };
  }

  protected async take(chunk: Uint8Array): Promise<void> {
    const { length } = chunk;
    if (this.total + length > this.parameters.maxContentSize) throw this.sizeError(`at least ${this.total + length}`);
    const jobCount = Math.ceil((this.settings.pledgedSize ?? 0) / this.plan.jobSize);
    if (this.total === 0 && jobCount > 1 && !this.settings.prefix) this.expectJobs(jobCount);
    for (let offset = 0; offset < length;) {
      if (this.isCut) await this.submitAndRenew();
      checkUnchanged(chunk, length);
      offset = this.fill(chunk, offset);
      await this.pace();
    }
  }

  protected async takeEnd(): Promise<void> {
    if (this.total !== (this.settings.pledgedSize ?? this.total)) throw this.sizeError(`${this.total}`);
    await this.submit({ ...this.job, isLast: true });
  }

  protected override release(): void {
    super.release();
    this.checksum?.release();
  }

  private sizeError(size: string): ZstdError {
    return new ZstdError(
      "size_mismatch",
      `The input has ${size} bytes, but pledgedSize is ${this.settings.pledgedSize}`,
    );
  }

  /** Whether the frame may be split, and then needs a checksum that no job can give. */
  private get sumsContent(): boolean {
    const { checksum, prefix, pledgedSize = Infinity } = this.settings;
    const isOneJob = pledgedSize <= this.plan.jobSize && !this.cuts;
    return checksum === true && !prefix && !this.split.independentFrames && !isOneJob;
  }

  /** The size of the array for a job with a full overlap. */
  private get fullSize(): number {
    return this.lead + Math.min(this.plan.overlapSize + this.plan.jobSize, this.parameters.maxContentSize);
  }

  /** Adds a slice of `chunk` from `offset` to the job, and returns the new offset. */
  private fill(chunk: Uint8Array, offset: number): number {
    const { job } = this;
    const size = job.end - job.start;
    const limit = Math.min(chunk.length, offset + Math.min(this.plan.jobSize - size, SLICE_SIZE));
    const cut = this.cuts?.find(chunk, offset, limit, size);
    const count = (cut ?? limit) - offset;
    if (job.end + count > job.bytes.length) {
      // A stream may stay short, so its first array starts small.
      const isShort = size + count <= MAX_BLOCK_SIZE;
      const grown = allocateBytes(isShort ? Math.min(job.end + MAX_BLOCK_SIZE, this.fullSize) : this.fullSize);
      copyBytes(grown, job.start, job.bytes, job.start, job.end);
      job.bytes = grown;
    }
    copyBytes(job.bytes, job.end, chunk, offset, offset + count);
    if (this.sumsContent) (this.checksum ??= new Checksum()).update(chunk, offset, offset + count);
    job.end += count;
    this.total += count;
    this.isCut = cut !== undefined || size + count === this.plan.jobSize;
    return offset + count;
  }

  private async submitAndRenew(): Promise<void> {
    const { job, lead } = this;
    const overlapSize = Math.min(this.plan.overlapSize, job.end - job.overlapStart);
    const bytes = this.spares.pop() ?? allocateBytes(this.fullSize);
    for (let done = 0; done < overlapSize; done += SLICE_SIZE) {
      const start = job.end - overlapSize + done;
      copyBytes(bytes, lead + done, job.bytes, start, Math.min(job.end, start + SLICE_SIZE));
      await this.pace();
    }
    this.job = { bytes, overlapStart: lead, start: lead + overlapSize, end: lead + overlapSize, isLast: false };
    await this.submit(job);
  }

  private async submit(job: Job): Promise<void> {
    const { independentFrames } = this.split;
    const isWhole = independentFrames || (job.isLast && this.admitted === 0);
    const isSplit = !isWhole && !this.settings.prefix;
    await this.admit(async (index) => {
      const compress = isWhole ? this.compressFrame : isSplit ? this.compressBlocks : this.compressDelta;
      const result = await compress.call(this, index, job);
      await this.until(() => this.isNext(index));
      const output = isSplit
        ? this.addFraming(result, index === 0, job.isLast)
        : independentFrames
          ? addSizeFrame(result)
          : result.bytes.subarray(RESULT_START, result.end);
      await this.emit(output, job.end - job.start);
      if (result.bytes.length === this.fullSize) this.spares.push(result.bytes);
    });
  }

  private openFrame(pledgedSize: number | undefined): Session<"frame"> {
    const settings = { ...this.settings, pledgedSize, dictionary: undefined, prefix: undefined };
    return this.open("frame", { settings, hasPrefix: this.settings.prefix !== undefined }, this.digests);
  }

  private compressFrame(index: number, job: Job): Promise<JobResult> {
    return this.work(index, () => callOnce(this.openFrame(job.end - job.start), { ...job, isLast: true }));
  }

  private compressDelta(index: number, job: Job): Promise<JobResult> {
    return this.work(index, () =>
      this.inTurn(index, () => (this.delta ??= this.openFrame(this.settings.pledgedSize)).call(job)),
    );
  }

  private async compressBlocks(index: number, job: Job): Promise<JobResult> {
    const { settings, parameters, digests } = this;
    const ready = parameters.longDistance
      ? await this.inTurn(index, () => (this.scan ??= this.open("scan", parameters, digests)).call(job))
      : job;
    if (job.isLast) this.scan?.close();
    return this.work(index, () => {
      const adapted = this.nextLevel && { ...settings, level: this.nextLevel(), windowLog: parameters.windowLog };
      const isFirst = index === 0;
      const setup = { parameters: adapted ? chooseParameters(adapted, settings.pledgedSize) : parameters, isFirst };
      return callOnce(this.open("blocks", setup, isFirst ? digests : []), ready);
    });
  }

  private async inTurn<T>(index: number, action: () => Promise<T>): Promise<T> {
    await this.until(() => this.passed === index);
    const result = await action();
    this.passed++;
    this.notify();
    return result;
  }

  private addFraming({ bytes, end }: JobResult, isFirst: boolean, isLast: boolean): Uint8Array {
    const fields = headerFields(this.settings, this.parameters.windowLog, this.settings.pledgedSize);
    const start = isFirst ? writeHeaderBefore(bytes, RESULT_START, fields) : RESULT_START;
    if (isLast && this.checksum) end = writeNumber(bytes, end, CHECKSUM_SIZE, this.checksum.digest());
    return bytes.subarray(start, end);
  }
}

async function callOnce(session: Session<"frame" | "blocks">, job: Job): Promise<JobResult> {
  const result = await session.call(job);
  session.close();
  return result;
}

function addSizeFrame({ bytes, end }: JobResult): Uint8Array {
  const size = new Uint8Array(FRAME_SIZE_FIELD);
  writeNumber(size, 0, FRAME_SIZE_FIELD, end - RESULT_START);
  const frame = writeSkippableFrame(size);
  bytes.set(frame, RESULT_START - frame.length);
  return bytes.subarray(RESULT_START - frame.length, end);
}
