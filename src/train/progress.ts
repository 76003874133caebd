/** What `onProgress` is told. */
export interface TrainProgress {
  /** The share of the work that is done. It rises with each call, and is 1 in the last. */
  fraction: number;
  /** The best parameters so far, once there are any. The last call has those of the dictionary. */
  k?: number;
  d?: number;
}

/** Takes the share of one task that is done. */
export type Report = (share: number) => void;

const LEAST_STEP = 0.01;

/** Adds up tasks whose costs are planned ahead, and calls the listener for about each percent. */
export class Progress {
  best: Pick<TrainProgress, "k" | "d"> = {};
  private planned = 0;
  private begun = 0;
  private reported = 0;

  constructor(private readonly listener: ((progress: TrainProgress) => void) | undefined) {}

  plan(cost: number): void {
    this.planned += cost;
  }

  /** Starts the next task, which the plan includes. */
  begin(cost: number): Report {
    const start = this.begun;
    this.begun += cost;
    return (share) => {
      const fraction = (start + cost * share) / this.planned;
      if (fraction >= this.reported + LEAST_STEP && fraction <= 1 - LEAST_STEP) this.report(fraction);
    };
  }

  finish(): void {
    this.report(1);
  }

  private report(fraction: number): void {
    const { listener } = this;
    this.reported = fraction;
    listener?.({ fraction, ...this.best });
  }
}
