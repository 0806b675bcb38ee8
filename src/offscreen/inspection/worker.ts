// Measures one body at a time, with the browser's own compressor and image codecs.

import type { Bytes } from '../../core/bytes';
import { failureOf, type Outcome } from '../../core/errors';
import { type Measurement, measure, type Subject, type Tools } from '../../core/inspect/measure';
import { BROTLI_QUALITY, WEBP_QUALITY } from '../../core/inspect/methods';
import { chunksOf } from '../../core/streams/chunks';
import { fetchMap } from './download';

/** Images above this size are encoded by one worker at a time, which bounds the memory. */
const LARGE_IMAGE_PIXELS = 12_000_000;

async function gzipLength(bytes: Bytes): Promise<number> {
  let length = 0;
  for await (const chunk of chunksOf(new Response(bytes).body?.pipeThrough(new CompressionStream('gzip')) ?? null))
    length += chunk.length;
  return length;
}

async function brotliLength(bytes: Bytes): Promise<number> {
  const brotli = await (await import('brotli-wasm')).default;
  return brotli.compress(bytes, { quality: BROTLI_QUALITY }).length;
}

async function isAnimated(data: Bytes, type: string): Promise<boolean> {
  if (type === 'image/jpeg' || type === 'image/bmp') return false;
  const decoder = new ImageDecoder({ data, type, preferAnimation: true });
  try {
    await Promise.all([decoder.tracks.ready, decoder.completed]);
    return (decoder.tracks.selectedTrack?.frameCount ?? 1) > 1;
  } finally {
    decoder.close();
  }
}

async function encode(bytes: Bytes, width: number, height: number): Promise<Bytes> {
  const bitmap = await createImageBitmap(new Blob([bytes]), {
    resizeWidth: width,
    resizeHeight: height,
    resizeQuality: 'high',
  });
  const canvas = new OffscreenCanvas(width, height);
  // This context takes the bitmap over as it is, its transparency included.
  canvas.getContext('bitmaprenderer')?.transferFromImageBitmap(bitmap);
  const file = await canvas.convertToBlob({ type: 'image/webp', quality: WEBP_QUALITY / 100 });
  canvas.width = 0;
  return file.bytes();
}

const toWebp: Tools['toWebp'] = (bytes, { width, height }, pixels) =>
  pixels > LARGE_IMAGE_PIXELS
    ? (navigator.locks.request('large-image', () => encode(bytes, width, height)) as Promise<Bytes>)
    : encode(bytes, width, height);

addEventListener('message', async ({ data: subject }: MessageEvent<Subject>) => {
  const outcome: Outcome<Measurement> = await measure(subject, {
    gzipLength,
    brotliLength,
    isAnimated,
    toWebp,
    fetchMap,
  }).then((value) => ({ ok: true, value }), failureOf);
  postMessage(outcome);
});
