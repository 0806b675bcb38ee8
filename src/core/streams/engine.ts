import { messageOf } from '../errors';
import type { Chunks } from './chunks';
import { paced, peek } from './chunks';
import type { Payload, Task, TaskContext, TaskView, Transform } from './define';
import { fanOut } from './fan-out';
import { type Host, PageRefused } from './host';
import { Meter, type Progress } from './progress';
import { Transient } from './retry';
import { type Opener, openersOf } from './sources/open';
import { StartOver } from './sources/resumable';
import { type JobSpec, type Prepared, prepare } from './spec';

/** How a job stands at one moment. */
export interface Snapshot {
  progress: Progress;
  status: string | null;
  notes: string[];
  views: TaskView[];
  checkpoint: Record<string, string>;
}

export interface RunningJob {
  snapshot(): Snapshot;
  /** One result a task, in the order of the spec. */
  results: Promise<unknown[]>;
}

const MAX_NOTES = 20;

/** Applies a transform, and puts its name on the errors that are its own. */
function transformed(payload: Payload, { name, step, options }: Prepared<Transform>, context: TaskContext): Payload {
  let upstreamError: unknown;
  async function* input(): Chunks {
    try {
      yield* payload.chunks;
    } catch (error) {
      upstreamError = error;
      throw error;
    }
  }
  async function* output(): Chunks {
    try {
      const [start, chunks] = step.isDone ? await peek(input(), 2) : [null, input()];
      yield* start && step.isDone?.(payload, start) ? chunks : step.apply(chunks, options, context);
    } catch (error) {
      throw error === upstreamError ? error : new Error(`${name}: ${messageOf(error)}`);
    }
  }
  const chunks = paced(output(), context.signal);
  const unpacked = step.extension && { name: payload.name.replace(step.extension, ''), mimeType: null, charset: null };
  return { ...payload, ...unpacked, size: null, stored: undefined, compressed: false, contentType: undefined, chunks };
}

/** Runs `sources -> transforms -> tasks` in `host`. Every connection is closed by the time that `results` settles. */
export function runJob(
  spec: JobSpec,
  host: Host,
  signal: AbortSignal,
  checkpoint: Record<string, string> = {},
): RunningJob {
  const { via, tasks } = prepare(spec);
  const over = new AbortController();
  const notes = new Set<string>();
  const shown = new Map<Prepared<Task>, { result(): unknown; live: boolean }>();
  let status: string | null = null;
  const context: TaskContext = {
    host,
    signal: AbortSignal.any([signal, over.signal]),
    lendsChunks: via.length === 0 && tasks.every(({ step }) => step.borrowsChunks),
    others: [],
    checkpoint,
    note: (message) => void (notes.size < MAX_NOTES && notes.add(message)),
    status(message) {
      status = message;
    },
    live() {},
  };
  const sources = openersOf(spec, context);
  const newMeter = (): Meter => new Meter(sources.map(({ size }) => size));
  let meter = newMeter();

  async function open(source: Opener): Promise<Payload> {
    const payload = await source.open();
    const chunks = meter.count(sources.indexOf(source), payload.size, paced(payload.chunks, context.signal));
    return via.reduce((input, transform) => transformed(input, transform, context), { ...payload, chunks });
  }

  /** A wrong key shows only in the step that cannot read what was decrypted, which must not get the blame. */
  function withDoubt(error: unknown): unknown {
    const at = via.findLastIndex(({ step }) => step.doubt);
    const [doubted, message] = [via[at], messageOf(error)];
    const isOf = ({ name }: Prepared<Transform>): boolean => message.startsWith(`${name}: `);
    const isOfSource = [Transient, StartOver, PageRefused].some((kind) => error instanceof kind) || signal.aborted;
    if (!doubted || isOfSource || via.slice(0, at + 1).some(isOf)) return error;
    const isOfReader = via.some(isOf) || tasks.some(({ step }) => step.readsContent);
    return isOfReader ? new Error(`${doubted.name}: ${doubted.step.doubt} (${message.replace(/\.$/, '')}).`) : error;
  }

  async function attempt(): Promise<unknown[]> {
    const [first, ...others] = sources.map((source) => () => open(source));
    if (!first) throw new Error('Give an address or a file.');
    const payload = await first();
    const readers = tasks.map((task) => async (chunks: Chunks) => {
      const live = (result: () => unknown): void => void shown.set(task, { result, live: true });
      const result = await task.step.run({ ...payload, chunks }, task.options, { ...context, others, live });
      shown.set(task, { result: () => result, live: false });
      return result;
    });
    const running = fanOut(payload.chunks, readers);
    try {
      return await Promise.all(running);
    } catch (error) {
      // No task may still be writing when the next attempt starts, or when the failure is reported.
      if (!(error instanceof StartOver)) over.abort();
      await Promise.allSettled(running);
      throw withDoubt(error);
    }
  }

  async function run(): Promise<unknown[]> {
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof StartOver)) throw error;
        meter = newMeter();
        shown.clear();
      }
    }
  }

  function snapshot(): Snapshot {
    const progress = meter.read();
    const views = tasks.flatMap((task) => {
      const entry = shown.get(task);
      return entry ? task.step.describe(entry.result(), { seconds: progress.elapsedMs / 1000, live: entry.live }) : [];
    });
    const tables = sources.flatMap((source) => source.table?.() ?? []);
    if (views[0] && tables.length) views[0].tables = [...tables, ...(views[0].tables ?? [])];
    return { progress, status, notes: [...notes], views, checkpoint };
  }

  return { snapshot, results: run().finally(() => over.abort()) };
}
