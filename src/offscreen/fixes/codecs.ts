/** Decodes with the browser, so that a picture is what a page shows, and encodes with the best encoder at hand. */
import { type Bytes, searcher, utf8 } from '../../core/bytes';
import type { Encoding, Picture, Pixels, Size } from '../../core/fixes/tools';

type ColorSpace = Pixels['colorSpace'];

const THUMBNAIL = { width: 96, height: 96 };
/** Of 255. Less than this comes of rounding. */
const GAMUT_SLACK = 5;
/** The number by which AVIF names the primaries of Display P3. */
const P3_PRIMARIES = 12;
/** Of 10. Speed 8 takes four times as long as 9, and 7 half as long again. Each step saves up to a fifth. */
const avifSpeedFor = (pixels: number): number => (pixels > 5_000_000 ? 9 : pixels > 1_000_000 ? 8 : 7);
const OXIPNG_LEVEL = 2;

const imageDataOf = ({ data, width, height, colorSpace }: Pixels): ImageData =>
  new ImageData(data, width, height, { colorSpace });

function contextOf({ width, height }: Size, colorSpace: ColorSpace): OffscreenCanvasRenderingContext2D {
  const context = new OffscreenCanvas(width, height).getContext('2d', { colorSpace, willReadFrequently: true });
  if (!context) throw new Error('There is no memory left to draw it.');
  return context;
}

function pixelsOf(bitmap: ImageBitmap, size: Size, drawnIn: ColorSpace, colorSpace = drawnIn): Pixels {
  const context = contextOf(size, drawnIn);
  context.imageSmoothingQuality = 'high';
  context.drawImage(bitmap, 0, 0, size.width, size.height);
  const { data, width, height } = context.getImageData(0, 0, size.width, size.height, { colorSpace });
  context.canvas.width = 0;
  return { data, width, height, colorSpace };
}

function colorSpaceOf(bitmap: ImageBitmap): ColorSpace {
  const wide = pixelsOf(bitmap, THUMBNAIL, 'display-p3').data;
  const clipped = pixelsOf(bitmap, THUMBNAIL, 'srgb', 'display-p3').data;
  // The colour of a pixel that shows through is rounded too coarsely to tell.
  const isClipped = wide.some((value, i) => wide[i | 3] === 255 && Math.abs(value - (clipped[i] ?? 0)) > GAMUT_SLACK);
  return isClipped ? 'display-p3' : 'srgb';
}

export async function decode(image: Bytes | Pixels, given?: ColorSpace): Promise<Picture> {
  const bitmap = await createImageBitmap('data' in image ? imageDataOf(image) : new Blob([image]));
  const colorSpace = given ?? colorSpaceOf(bitmap);
  return {
    width: bitmap.width,
    height: bitmap.height,
    pixelsAt: (size) => pixelsOf(bitmap, size, colorSpace),
    close: () => bitmap.close(),
  };
}

function once<Value>(load: () => Promise<Value>): () => Promise<Value> {
  let loading: Promise<Value> | undefined;
  return () => (loading ??= load());
}

// The packages' own entries would choose their threaded builds, which hang in an extension.
const avif = once(async () => (await import('@jsquash/avif/codec/enc/avif_enc.js')).default());
const oxipng = once(async () => {
  const module = await import('@jsquash/oxipng/codec/pkg/squoosh_oxipng.js');
  await module.default();
  return module;
});

async function toAvif({ data, width, height, colorSpace }: Pixels, encoding: Encoding): Promise<Bytes> {
  const { quality, sharp, wholePixels = width * height } = encoding;
  const { defaultOptions } = await import('@jsquash/avif/meta.js');
  const options = { ...defaultOptions, quality, speed: avifSpeedFor(wholePixels), subsample: sharp ? 3 : 1 };
  const bytes = (await avif()).encode(new Uint8Array(data.buffer), width, height, options) as Bytes | null;
  if (!bytes) throw new Error('The AVIF encoder failed.');
  if (colorSpace === 'srgb') return bytes;
  // The encoder takes no colour space, so the box that names it is written over: primaries, then the sRGB curve.
  const box = searcher(utf8('colrnclx'))(bytes);
  if (box < 0) throw new Error('Its colours could not be kept.');
  bytes.set([0, P3_PRIMARIES, 0, 13], box + 'colrnclx'.length);
  return bytes;
}

async function toJpeg(pixels: Pixels, { quality, sharp }: Encoding): Promise<Bytes> {
  const { default: encodeJpeg } = await import('@jsquash/jpeg/encode.js');
  const options = { quality, auto_subsample: false, chroma_subsample: sharp ? 1 : 2 };
  return new Uint8Array(await encodeJpeg(imageDataOf(pixels), options));
}

/** This alone writes a colour profile into the file. */
async function byCanvas(pixels: Pixels, { format, quality }: Encoding): Promise<Bytes> {
  const context = contextOf(pixels, pixels.colorSpace);
  context.putImageData(imageDataOf(pixels), 0, 0);
  const file = await context.canvas.convertToBlob({ type: `image/${format}`, quality: quality / 100 });
  context.canvas.width = 0;
  return file.bytes();
}

export const repackPng = async (bytes: Bytes): Promise<Bytes> =>
  (await oxipng()).optimise(bytes, OXIPNG_LEVEL, false, false) as Bytes;

export async function encode(pixels: Pixels, encoding: Encoding): Promise<Bytes> {
  if (encoding.format === 'avif') return toAvif(pixels, encoding);
  if (encoding.format === 'jpeg' && pixels.colorSpace === 'srgb') return toJpeg(pixels, encoding);
  const bytes = await byCanvas(pixels, encoding);
  return encoding.format === 'png' ? repackPng(bytes) : bytes;
}
