/** The browser's own compressor and image codecs. */
import type { Bytes } from '../../core/bytes';
import { BROTLI_QUALITY, WEBP_QUALITY } from '../../core/fixes/methods';
import type { Tools } from '../../core/fixes/tools';

/** Images above this size are encoded by one worker at a time, which bounds the memory. */
const LARGE_IMAGE_PIXELS = 12_000_000;

const gzip = (bytes: Bytes): Promise<Bytes> =>
  new Response(new Response(bytes).body?.pipeThrough(new CompressionStream('gzip'))).bytes();

async function brotli(bytes: Bytes): Promise<Bytes> {
  const { compress } = await (await import('brotli-wasm')).default;
  return compress(bytes, { quality: BROTLI_QUALITY }) as Bytes;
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
  // A `bitmaprenderer` context would spare this copy, but it loses a photo's EXIF orientation.
  canvas.getContext('2d', { willReadFrequently: true })?.drawImage(bitmap, 0, 0, width, height);
  bitmap.close();
  const file = await canvas.convertToBlob({ type: 'image/webp', quality: WEBP_QUALITY / 100 });
  canvas.width = 0;
  return file.bytes();
}

const toWebp: Tools['toWebp'] = (bytes, { width, height }, pixels) =>
  pixels > LARGE_IMAGE_PIXELS
    ? (navigator.locks.request('large-image', () => encode(bytes, width, height)) as Promise<Bytes>)
    : encode(bytes, width, height);

/** Inspecting calls none of these, and so never loads them. */
const codecs = () => import('./codecs');

export const tools: Tools = {
  gzip,
  brotli,
  isAnimated,
  toWebp,
  decode: async (...given) => (await codecs()).decode(...given),
  encode: async (...given) => (await codecs()).encode(...given),
  repackPng: async (bytes) => (await codecs()).repackPng(bytes),
};
