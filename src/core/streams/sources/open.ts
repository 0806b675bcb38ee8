import { mimeTypeOf } from '../../report/headers';
import { type Chunks, chunksOf } from '../chunks';
import type { Payload, Table, TaskContext } from '../define';
import { isSocket, type Source } from '../source';
import { type JobSpec, keepsDownload } from '../spec';
import { openHttp } from './http';
import { ResumableDownload } from './resumable';
import { Sockets } from './sockets';

export interface Opener {
  /** Where it is known without a request. */
  size: number | null;
  open(): Promise<Payload>;
  /** The state of its connections, where there is more to say than a byte count. */
  table?(): Table;
}

function fileOpener({ name, version, blob }: Exclude<Source, { url: string }>, lend: boolean): Opener {
  if (!blob) throw new Error(`Weighbridge no longer holds ${name}. Pick the file again.`);
  const unreadable = new Error(`${name} could not be read. If it was changed or moved, pick it again.`);
  async function* read(file: Blob): Chunks {
    let length = 0;
    try {
      for await (const chunk of chunksOf(file.stream(), lend)) {
        length += chunk.length;
        yield chunk;
      }
    } catch {
      throw unreadable;
    }
    if (length !== file.size) throw unreadable;
  }
  const { size, type } = blob;
  return {
    size,
    open: async () => ({ name, mimeType: mimeTypeOf(type), charset: null, size, version, chunks: read(blob) }),
  };
}

/** One opener a source. WebSockets are read together, so they share one. */
export function openersOf(spec: JobSpec, context: TaskContext): Opener[] {
  if (spec.sources.some(isSocket)) {
    const urls = spec.sources.flatMap((source) => ('url' in source ? source.url : []));
    return [new Sockets(urls, context)];
  }
  return spec.sources.map((source) => {
    if (!('url' in source)) return fileOpener(source, context.lendsChunks);
    if (keepsDownload(spec) && source.url.startsWith('http')) return new ResumableDownload(source.url, context);
    return { size: null, open: () => openHttp(source.url, context) };
  });
}
