import type { Bytes } from '../bytes';
import type { Chunks } from './chunks';

/** What a step may need beyond reading. A page has `wasm` if its CSP allows it, `crypto` if it is secure, and no more. */
export type Capability = 'wasm' | 'crypto' | 'disk' | 'sandbox' | 'pdf' | 'any-origin';

/** A file in the job's own folder. What `append` has written survives a crash. */
export interface DiskFile {
  size(): number;
  append(bytes: Bytes): void;
  clear(): void;
  blob(): Promise<Blob>;
}

export interface Disk {
  /** Opens or creates a file. The same name gives the same file. */
  open(name: string): Promise<DiskFile>;
  /** Copies a finished file to Downloads, and answers with the path that it got. */
  deliver(content: Blob, name: string): Promise<string>;
}

/** For each row of a batch: 0 leave it out, 1 keep it, 2 the filter threw, with its message in `errors`. */
export interface Verdicts {
  verdicts: Uint8Array;
  errors: string[];
}

export interface RowFilter {
  /** How many batches it can work on at once. */
  width: number;
  test(rows: readonly object[]): Promise<Verdicts>;
}

export interface PdfDocument {
  pageCount: number;
  render(page: number, width: number): Promise<Blob>;
}

/** Where a job runs. */
export interface Host {
  fetch(url: string, init: RequestInit): Promise<Response>;
  disk?: Disk;
  /** Compiles the user's expression in the sandbox. Once `signal` aborts, every test fails. */
  openFilter?(expression: string, signal: AbortSignal): Promise<RowFilter>;
  /** A page has neither decoder, and gives the job back when it meets such data. */
  unpack?(compression: 'brotli' | 'zstd', chunks: Chunks): Chunks;
  openPdf?(bytes: Bytes, password: string | undefined): Promise<PdfDocument>;
}

/** A part of the host that the task has declared in `needs`. */
export function provided<Part>(part: Part | undefined): Part {
  if (!part) throw new Error('This task cannot run in a page.');
  return part;
}

/** The page cannot read this source, so the extension should. */
export class PageRefused extends Error {}

/** To the sandbox page: with ports, lend a worker for each; without, take the lease's workers back. */
export interface FilterLease {
  lease: string;
}

/** To a worker. `rows` is a JSON array in UTF-8, whose buffer is transferred. */
export interface FilterBatch {
  expression: string;
  rows: Bytes;
}

/** From a worker, one for each batch and in the same order. */
export type FilterAnswer = Verdicts | { failure: string };
