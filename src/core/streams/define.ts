import type { Bytes } from '../bytes';
import type { Chunks } from './chunks';
import type { Fields, Options } from './fields';
import type { Capability, Host } from './host';

/** What is known of a payload before it is read. */
export interface Hint {
  name: string;
  mimeType: string | null;
}

export interface Payload extends Hint {
  /** The name in the address that was asked for, which redirects and headers do not change. */
  requestedName?: string | undefined;
  /** The header as it was sent. Left out where the bytes are not a server's own. */
  contentType?: string | null | undefined;
  charset: string | null;
  /** The browser undid a Content-Encoding. */
  compressed?: boolean | undefined;
  /** The exact length of `chunks`, where it is known. */
  size: number | null;
  /** Changes whenever the content does. `null` where the source cannot tell. */
  version: string | null;
  chunks: Chunks;
  /** The same bytes as a file, once `chunks` has ended, where they are kept anyway. */
  stored?: (() => Promise<Blob>) | undefined;
}

export interface TaskContext<Result = never> {
  host: Host;
  /** Aborts when the job is stopped or over. */
  signal: AbortSignal;
  /** The sources' chunks may share one buffer, because there is no transform and every task has `borrowsChunks`. */
  lendsChunks: boolean;
  /** Opens the job's other sources, for a task that reads a pair or a set. */
  others: (() => Promise<Payload>)[];
  /** What a task leaves here is given back when the job is resumed. */
  checkpoint: Record<string, string>;
  /** Says something that the user must know to trust the result. */
  note(message: string): void;
  /** Says what the job is waiting for, or `null` when it goes on. */
  status(message: string | null): void;
  /** Registers the result so far, which is shown while the task runs. */
  live(snapshot: () => Result): void;
}

interface TaskOrTransform<F extends Fields> {
  title: string;
  summary: string;
  fields: F;
  /** Whether to offer it first for this payload. A task without it is offered for all. */
  suits?(hint: Hint): boolean;
  needs?(options: Options<F>): Capability[];
  /** Throws if the options do not fit together. */
  check?(options: Options<F>): void;
}

export interface Task<F extends Fields = Fields, Result = unknown> extends TaskOrTransform<F> {
  /** By default each source is a job of its own. */
  reads?: 'pair' | 'set';
  /** It looks at the content, so a packed payload is better unpacked first. */
  readsContent?: true;
  /** It is done with each chunk by the time that it asks for the next, which makes reading faster. */
  borrowsChunks?: true;
  /** Can be paused. With `download`, what has arrived is kept on disk and a broken connection is taken up again. */
  resumes?: 'download' | 'checkpoint';
  /** What the user must see before it starts. */
  warning?(options: Options<F>): string;
  run(payload: Payload, options: Options<F>, context: TaskContext<Result>): Promise<Result>;
  describe(result: Result, run: { seconds: number; live: boolean }): TaskView;
}

export interface Transform<F extends Fields = Fields> extends TaskOrTransform<F> {
  /** The file extension that it takes off the name. */
  extension?: RegExp;
  /** What to suspect first when a later step cannot read its output. */
  doubt?: string;
  /** Whether its work has been done already, given how the payload starts. */
  isDone?(payload: Payload, start: Bytes): boolean;
  apply(chunks: Chunks, options: Options<F>, context: Pick<TaskContext, 'note'>): Chunks;
}

export const defineTask = <const F extends Fields, Result>(task: Task<F, Result>): Task<F, Result> => task;
export const defineTransform = <const F extends Fields>(transform: Transform<F>): Transform<F> => transform;

/** A result in words. The popup and the command each lay it out in their own way. */
export interface TaskView {
  headline: string;
  /** Set where the task answers a question. `no` makes the command exit with 1. */
  answer?: 'yes' | 'no' | undefined;
  /** The `no` is a search that found nothing, which must not look like a failure. */
  noMatch?: boolean | undefined;
  /** The task was stopped before the end, and this is what it had by then. */
  stopped?: boolean | undefined;
  facts?: Fact[] | undefined;
  tables?: Table[] | undefined;
  images?: Image[] | undefined;
}

export interface Fact {
  label: string;
  value: string;
  /** A value to copy, not to read. */
  code?: boolean | undefined;
}

export interface Table {
  title: string;
  columns: string[];
  rows: string[][];
  /** Offers the rows as a CSV file. */
  exportable?: boolean | undefined;
  /** The stream was not read to its end. */
  incomplete?: boolean | undefined;
}

export interface Image {
  label: string;
  fileName: string;
  blob: Blob;
}
