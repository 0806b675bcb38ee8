import { utf8 } from '../../bytes';
import { type Chunks, chunksOf, dropBytes } from '../chunks';
import type { Payload, TaskContext } from '../define';
import { type DiskFile, provided } from '../host';
import { Retry } from '../retry';
import { get, type OpenResponse, shortFile } from './http';
import { type Description, ifRangeOf, isSameFile, rangeOf, validatorOf, versionOf } from './response';

/** The files of a partial download: the bytes as the server sent them, and which version they belong to. */
export const PARTIAL_DATA = 'source';
export const PARTIAL_DESCRIPTION = 'source.json';

/** What the tasks have read so far was of another version, so they must begin again. */
export class StartOver extends Error {}

const MAX_RESTARTS = 4;
const SHORT_RANGE_BYTES = { most: 65_536, least: 1024 };

/** How far our clock may be ahead of the server's. */
const CLOCK_MARGIN_MS = 60_000;

/** Release 0.1.0 did not keep the response's Date. The time at which it wrote the description stands in for that. */
async function readDescription(stored: DiskFile): Promise<Description | null> {
  const blob = await stored.blob();
  // A new download has no description yet, and one with a damaged description starts over.
  const file: Description | null = await new Response(blob).json().catch(() => null);
  if (!file || file.date !== undefined) return file;
  return { ...file, date: blob instanceof File ? new Date(blob.lastModified - CLOCK_MARGIN_MS).toUTCString() : null };
}

/**
 * A download that is written to disk as it is read. Opening it replays what is on disk and goes on from the network,
 * so transforms and tasks always see the file from its first byte and need no state of their own to resume.
 */
export class ResumableDownload {
  readonly size = null;
  readonly #retry: Retry;
  #data!: DiskFile;
  #description!: DiskFile;
  #file: Description | null = null;
  /** The rest of the file, from the end of what is on disk. */
  #rest: Chunks | null = null;
  #restarts = 0;
  /**
   * How much to ask for at a time. Chrome may drop all of a response that breaks soon after it began, so a server that
   * keeps hanging up is asked for ranges short enough to arrive whole.
   */
  #rangeBytes = Infinity;

  constructor(
    private readonly url: string,
    private readonly context: TaskContext,
  ) {
    this.#retry = new Retry(context);
  }

  async open(): Promise<Payload> {
    const disk = provided(this.context.host.disk);
    this.#data = await disk.open(PARTIAL_DATA);
    this.#description = await disk.open(PARTIAL_DESCRIPTION);
    this.#file ??= await readDescription(this.#description);
    if (!this.#rest && this.#file?.size !== this.#data.size()) await this.#connect();
    const file = this.#file as Description;
    return { ...file, version: versionOf(file), chunks: this.#read(file), stored: () => this.#data.blob() };
  }

  async *#read(file: Description): Chunks {
    if (this.#data.size()) yield* chunksOf((await this.#data.blob()).stream(), this.context.lendsChunks);
    while (this.#rest) {
      const before = this.#data.size();
      try {
        for await (const chunk of this.#rest) {
          this.#data.append(chunk);
          this.#retry.madeProgress();
          yield chunk;
        }
        const [length, size] = [this.#data.size(), file.size];
        if (size === null || length === size) return;
        if (length > size) throw new Error('The server sent more than the length that it announced.');
        // A server may cap the length of each range, and then the next one is asked for at once.
        if (length === before) throw shortFile(length, size);
        this.#rangeBytes *= 2;
      } catch (error) {
        if (file.size !== null && this.#data.size() === before) {
          const { most, least } = SHORT_RANGE_BYTES;
          this.#rangeBytes = Math.max(least, Math.min(most, Math.floor(this.#rangeBytes / 4)));
        }
        await this.#retry.after(error);
      }
      if (this.#data.size() === file.size) return;
      if ((await this.#connect()) === 'from the start') throw new StartOver();
    }
  }

  async #get(headers?: HeadersInit): Promise<OpenResponse> {
    for (;;) {
      try {
        return await get(this.url, this.context, headers);
      } catch (error) {
        await this.#retry.after(error);
      }
    }
  }

  async #connect(): Promise<'where it stopped' | 'from the start'> {
    const offset = this.#data.size();
    const end = offset + this.#rangeBytes;
    const last = end < (this.#file?.size ?? 0) ? end - 1 : '';
    const known = offset > 0 || last ? this.#file : null;
    const validator = known && !known.compressed && validatorOf(known);
    let answer = await this.#get(validator ? { range: `bytes=${offset}-${last}`, ...ifRangeOf(known, validator) } : {});
    if (known && validator && answer.response.status !== 200) {
      const range = answer.response.status === 206 ? rangeOf(answer.response) : null;
      const size = known.size ?? answer.file.size;
      // Without a length, a range that stops early could not be told from the end of the file.
      if (range && range.start <= offset && size !== null && isSameFile(known, answer.file)) {
        known.size = size;
        this.#rest = dropBytes(answer.body, offset - range.start);
        return 'where it stopped';
      }
      answer.close();
      answer = await this.#get();
    }
    this.#begin(answer, offset > 0 ? known : null);
    return 'from the start';
  }

  #begin({ response, file, body }: OpenResponse, known: Description | null): void {
    if (rangeOf(response)?.start !== 0 || response.status === 204) {
      throw new Error(`The server answered ${response.status} without the whole file.`);
    }
    if (known) {
      if (file.mimeType === 'text/html' && known.mimeType !== 'text/html') {
        throw new Error('The server now sends a web page in place of the file. Sign in again, then resume.');
      }
      if (++this.#restarts > MAX_RESTARTS) {
        throw new Error('The connection keeps breaking, and this server cannot resume. Try again later.');
      }
      const changed = versionOf(known) && !known.compressed && !isSameFile(known, file);
      this.context.note(
        `${changed ? 'The file changed' : 'The server could not resume'}, so it was read from the start.`,
      );
    }
    // In this order, a crash cannot leave old bytes under a new description.
    this.#data.clear();
    this.#description.clear();
    this.#description.append(utf8(JSON.stringify(file)));
    this.#file = file;
    this.#rest = body;
  }
}
