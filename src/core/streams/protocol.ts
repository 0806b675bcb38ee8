import { messageOf } from '../errors';
import { runJob, type Snapshot } from './engine';
import { type Host, PageRefused } from './host';
import { Unreachable } from './sources/http';
import type { JobSpec } from './spec';

/** What the job list says to a host. `received` answers each update, and lets the next one go. */
export type ToHost = RunOrder | { type: 'stop' } | { type: 'received' };

export interface RunOrder {
  type: 'run';
  spec: JobSpec;
  checkpoint: Record<string, string>;
}

export type FromHost = { type: 'update'; snapshot: Snapshot } | JobEnding;

export type JobEnding =
  | { type: 'done'; snapshot: Snapshot; results: unknown[] }
  | { type: 'failed'; snapshot: Snapshot | null; message: string; unreachable: boolean }
  /** A page gives the job back, with the content of each `blob:` source, which only it can read. */
  | { type: 'refused'; blobs: (Blob | null)[] };

const UPDATE_MS = 200;
/** Nobody is listening any more, and a job must not run on unseen. */
const MAX_UNANSWERED_TICKS = 75;

/** The host's end of one job. */
export class HostedJob {
  readonly #stop = new AbortController();
  #unanswered = 0;

  constructor(private readonly post: (message: FromHost) => void) {}

  receive(message: Exclude<ToHost, RunOrder>): void {
    if (message.type === 'stop') this.#stop.abort();
    else this.#unanswered = 0;
  }

  /** Posts updates while it runs. The caller posts the ending, once it has let go of what it holds. */
  async run({ spec, checkpoint }: RunOrder, host: Host, stopIfUnanswered = false): Promise<JobEnding> {
    let snapshot = (): Snapshot | null => null;
    const timer = setInterval(() => {
      const current = this.#unanswered++ === 0 && snapshot();
      if (current) this.post({ type: 'update', snapshot: current });
      if (stopIfUnanswered && this.#unanswered > MAX_UNANSWERED_TICKS)
        this.#stop.abort(new Error('Weighbridge stopped answering.'));
    }, UPDATE_MS);
    try {
      const run = runJob(spec, host, this.#stop.signal, checkpoint);
      snapshot = run.snapshot;
      const results = await run.results;
      return { type: 'done', snapshot: run.snapshot(), results };
    } catch (error) {
      if (error instanceof PageRefused) return { type: 'refused', blobs: [] };
      return {
        type: 'failed',
        snapshot: snapshot(),
        message: messageOf(error),
        unreachable: error instanceof Unreachable,
      };
    } finally {
      clearInterval(timer);
    }
  }
}
