import { createRequire } from 'node:module';
import fc from 'fast-check';
import { runJob } from '../../../src/core/streams/engine';
import { unpackBrotli } from '../../../src/core/streams/unpack/brotli';
import { unpackZstd } from '../../../src/core/streams/unpack/zstd';

export const SEEDED = { seed: 20_240_607, numRuns: 60 };

/** Chunk lengths, used in turn. */
export const cuts = fc.array(fc.integer({ min: 1, max: 70 }), { minLength: 1, maxLength: 8 });

export function streamOf(content, lengths = [Infinity]) {
  const bytes = Buffer.from(content);
  let [at, turn] = [0, 0];
  return new ReadableStream({
    pull(controller) {
      if (at >= bytes.length) return controller.close();
      const end = at + lengths[turn++ % lengths.length];
      controller.enqueue(new Uint8Array(bytes.subarray(at, end)));
      at = end;
    },
  });
}

/** A byte stream, as a browser's `fetch` gives. A chunk that a task keeps for too long comes out empty. */
export function bodyOf(stream) {
  const reader = stream.getReader();
  return new ReadableStream({
    type: 'bytes',
    async pull(controller) {
      const { done, value } = await reader.read();
      if (!done) return controller.enqueue(new Uint8Array(value));
      controller.close();
      controller.byobRequest?.respond(0);
    },
    cancel: (reason) => reader.cancel(reason),
  });
}

/** A disk in memory. What is delivered to Downloads ends up in `delivered`. */
export function memoryDisk() {
  const files = new Map();
  const delivered = new Map();
  return {
    delivered,
    async open(name) {
      if (!files.has(name)) files.set(name, []);
      const parts = files.get(name);
      return {
        size: () => parts.reduce((sum, part) => sum + part.length, 0),
        append: (bytes) => parts.push(bytes.slice()),
        clear: () => parts.splice(0),
        blob: async () => new Blob([Buffer.concat(parts)]),
      };
    },
    async deliver(content, name) {
      delivered.set(name, Buffer.from(await content.arrayBuffer()));
      return name;
    },
  };
}

const unpack = (compression, chunks) =>
  compression === 'zstd' ? unpackZstd(chunks) : unpackBrotli(chunks, createRequire(import.meta.url)('brotli-wasm'));

/** Runs a whole job on `contents`, each of which arrives in chunks of the given lengths. */
export async function run(tasks, contents, { options = {}, via = [], lengths, name = 'data', headers, host } = {}) {
  const sources = [contents].flat();
  const disk = memoryDisk();
  const fetch = async (url) => {
    const i = Number(new URL(url).search.slice(1));
    const body =
      sources[i] instanceof ReadableStream ? sources[i] : streamOf(sources[i], i ? lengths?.toReversed() : lengths);
    return new Response(bodyOf(body), { headers });
  };
  const spec = {
    sources: sources.map((_, i) => ({ url: `http://source.test/${name}?${i}` })),
    via,
    tasks: [tasks].flat(),
    options,
  };
  const job = runJob(spec, { fetch, disk, unpack, ...host }, new AbortController().signal);
  const results = await job.results;
  return { result: results[0], results, delivered: disk.delivered, ...job.snapshot() };
}

/** The bytes that come out of a chain of transforms. */
export async function through(via, content, settings = {}) {
  const { delivered } = await run('save', content, { ...settings, via: [via].flat() });
  return [...delivered.values()][0];
}
