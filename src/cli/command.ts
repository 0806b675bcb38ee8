/** Exit status: done; the answer is no; could not be done. */
export const EXIT = { done: 0, no: 1, failed: 2 } as const;
export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

export interface Command {
  /** Printed for `--help`. */
  usage: string;
  /** Gets the words after the command's name. An error thrown here is printed, and the status is 2. */
  run(args: string[]): Promise<ExitStatus>;
}

let describeProgress = (): string => '';

/** Lets a command say what it had finished, should a signal end it. */
export function onInterrupt(describe: () => string): void {
  describeProgress = describe;
}

export const interruptionText = (): string => `Interrupted. ${describeProgress()}`.trim();
