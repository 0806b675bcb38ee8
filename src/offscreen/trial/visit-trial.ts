// One way through a page, its load alone or with its steps, replayed as it was and with fixes.
import type { MessagePayload } from '../../bridge/messages/map';
import { codeOf, messageOf } from '../../core/errors';
import type { SiteFile } from '../../core/fixes/site/file';
import { describeFault, newFault } from '../../core/trial/replay';
import type { ScreenVerdict } from '../../core/trial/screens';
import { workerPool } from '../worker-pool';
import type { PageResponses } from './page-responses';
import { type Replayed, replay } from './replays';
import type { ScreenJob } from './screens-worker';

export type VisitOrder = Omit<MessagePayload<'replay.load'>, 'replayId' | 'runId' | 'waitMs' | 'screenshots'>;

/** What ends a run of the trial, and names its window. */
export interface Run {
  runId: string;
  signal: AbortSignal;
}

export interface Compared {
  fixed: Replayed | null;
  /** How the page changed, as the end of a sentence, or `null` where it did not. */
  change: string | null;
  likeness: number;
  /** The share of the screenshots that is masked. */
  noise: number;
}

/** More unchanged loads than this find little more noise. */
const MAX_UNCHANGED = 4;

const compareInWorker = workerPool<ScreenJob, ScreenVerdict>({
  start: () => new Worker(new URL('./screens-worker.ts', import.meta.url), { type: 'module' }),
  size: 2,
  timeoutMs: 60_000,
});

const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / (values.length || 1);

export class VisitTrial {
  readonly unchanged: Replayed[] = [];

  constructor(
    readonly order: VisitOrder,
    private readonly responses: PageResponses,
  ) {}

  async loadUnchanged(run: Run): Promise<Replayed> {
    const replayed = await this.#load(new Map(), run);
    this.unchanged.push(replayed);
    return replayed;
  }

  /** A difference is held against a further unchanged load, made after it, before it counts as a change. */
  async tryWith(changed: ReadonlyMap<string, SiteFile>, run: Run): Promise<Compared> {
    let fixed: Replayed;
    try {
      fixed = await this.#load(changed, run);
    } catch (error) {
      run.signal.throwIfAborted();
      if (codeOf(error) === 'closed') throw error;
      return { fixed: null, change: `the page does not load (${messageOf(error)})`, likeness: 0, noise: 0 };
    }
    const compared = await this.#compare(fixed, run);
    if (!compared.change || this.unchanged.length >= MAX_UNCHANGED) return compared;
    await this.loadUnchanged(run);
    return this.#compare(fixed, run);
  }

  async #load(changed: ReadonlyMap<string, SiteFile>, { runId, signal }: Run): Promise<Replayed> {
    const answers = await this.responses.answers(changed);
    signal.throwIfAborted();
    const [first] = this.unchanged;
    // The first load shows how long the page takes to ask for all its files, which fixes may then rename.
    const waitMs = first ? first.lastRequestMs + 100 : 0;
    const order = { ...this.order, runId, waitMs, screenshots: true };
    return replay({ order, answers, expected: first ? [] : this.responses.ofLoad });
  }

  async #compare(fixed: Replayed, { signal }: Run): Promise<Compared> {
    const changedBy = (change: string): Compared => ({ fixed, change, likeness: 0, noise: 0 });
    const fault = newFault(
      this.unchanged.map(({ faults }) => faults),
      fixed.faults,
    );
    if (fault) return changedBy(describeFault(fault));
    const alike = this.unchanged.filter(({ screenshots }) => screenshots.length === fixed.screenshots.length);
    if (alike.length === 0) return changedBy('the page has another length');
    const verdicts = await Promise.all(
      fixed.screenshots.map(({ png, hash, images }, i): Promise<ScreenVerdict> | ScreenVerdict => {
        const shots = alike.flatMap(({ screenshots }) => screenshots[i] ?? []);
        if (shots.some((shot) => shot.hash === hash)) return { changed: false, likeness: 1, noise: 0 };
        const unchanged = [...new Map(shots.map((shot) => [shot.hash, shot.png])).values()];
        return compareInWorker(
          { unchanged, fixed: png, images, width: Number.parseInt(this.order.viewport, 10) },
          signal,
        );
      }),
    );
    const differing = fixed.screenshots[verdicts.findIndex(({ changed }) => changed)];
    return {
      fixed,
      change: differing ? `the page looks different on ${differing.name}` : null,
      likeness: meanOf(verdicts.map(({ likeness }) => likeness)),
      noise: meanOf(verdicts.map(({ noise }) => noise)),
    };
  }
}
