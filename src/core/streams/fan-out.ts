import type { Bytes } from '../bytes';
import type { Chunks } from './chunks';

type NextChunk = IteratorResult<Bytes, void>;

/**
 * Feeds one stream to several readers in step: the next chunk is read only when each of them has asked for it or
 * has finished. `tee()` would buffer without limit for the slower one.
 */
export function fanOut<Result>(source: Chunks, readers: ((chunks: Chunks) => Promise<Result>)[]): Promise<Result>[] {
  if (readers.length === 1) return readers.map((read) => read(source));
  const active = new Set(readers.keys());
  const waiting = new Map<number, (step: Promise<NextChunk>) => void>();

  function advance(): void {
    if (active.size === 0 || ![...active].every((reader) => waiting.has(reader))) return;
    const step = source.next();
    for (const hand of waiting.values()) hand(step);
    waiting.clear();
  }
  function leave(reader: number): void {
    if (active.delete(reader)) advance();
  }
  async function* branch(reader: number): Chunks {
    try {
      while (active.has(reader)) {
        const step = await new Promise<NextChunk>((resolve) => {
          waiting.set(reader, resolve);
          advance();
        });
        if (step.done) return;
        yield step.value;
      }
    } finally {
      leave(reader);
    }
  }
  return readers.map((read, reader) => read(branch(reader)).finally(() => leave(reader)));
}
