import { formatBytes, formatDuration } from '../units';
import type { Chunks } from './chunks';

export interface Progress {
  bytesRead: number;
  /** `null` when a length is unknown, or is that of a compressed body. */
  totalBytes: number | null;
  bytesPerSecond: number;
  elapsedMs: number;
}

export const NO_PROGRESS: Progress = { bytesRead: 0, totalBytes: null, bytesPerSecond: 0, elapsedMs: 0 };

const RATE_WINDOW_MS = 4000;

/** The pace of a growing count over the last few seconds. */
export class Rate {
  readonly #samples = [{ at: performance.now(), count: 0 }];

  perSecond(count: number): number {
    const at = performance.now();
    while (at - (this.#samples[1]?.at ?? at) > RATE_WINDOW_MS) this.#samples.shift();
    const [oldest = { at, count }] = this.#samples;
    this.#samples.push({ at, count });
    return at > oldest.at ? ((count - oldest.count) * 1000) / (at - oldest.at) : 0;
  }
}

/** Counts the bytes of a job's sources, before any transform. */
export class Meter {
  readonly #startedAt = performance.now();
  readonly #rate = new Rate();
  #bytesRead = 0;

  constructor(private readonly sizes: (number | null)[]) {}

  count(index: number, size: number | null, chunks: Chunks): Chunks {
    this.sizes[index] = size;
    return this.#counted(chunks);
  }

  async *#counted(chunks: Chunks): Chunks {
    for await (const chunk of chunks) {
      this.#bytesRead += chunk.length;
      yield chunk;
    }
  }

  read(): Progress {
    const bytesRead = this.#bytesRead;
    const total = this.sizes.reduce<number>((sum, size) => sum + (size ?? Number.NaN), 0);
    return {
      bytesRead,
      totalBytes: total >= bytesRead ? total : null,
      bytesPerSecond: this.#rate.perSecond(bytesRead),
      elapsedMs: performance.now() - this.#startedAt,
    };
  }
}

export const describeAmount = ({ bytesRead, totalBytes }: Progress): string =>
  totalBytes === null ? formatBytes(bytesRead) : `${formatBytes(bytesRead)} of ${formatBytes(totalBytes)}`;

/** "12.0 MB of 80.0 MB · 4.10 MB/s · 16.6 s left". */
export function describeProgress(progress: Progress): string {
  const { bytesRead, totalBytes, bytesPerSecond } = progress;
  const parts = [describeAmount(progress), `${formatBytes(Math.round(bytesPerSecond))}/s`];
  if (totalBytes === null) parts.push('total unknown');
  else if (bytesPerSecond > 0 && bytesRead < totalBytes) {
    parts.push(`${formatDuration(Math.ceil((totalBytes - bytesRead) / bytesPerSecond) * 1000)} left`);
  }
  return parts.join(' · ');
}
