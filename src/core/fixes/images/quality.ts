/** Finds the lowest quality at which a picture still looks the same, in few encodes. */
import type { Bytes } from '../../bytes';
import type { Pixels, Tools } from '../tools';
import { type Likeness, likenessOf, TILE } from './likeness';

/** The least likeness that a copy must have. */
export const PHOTO: Likeness = { mean: 0.975, worst: 0.95 };
export const LINE_ART: Likeness = { mean: 0.99, worst: 0.98 };

/** For each format: where a search starts, its bounds, and by how many steps of quality the unlikeness halves. */
const SCALES = {
  avif: { start: 62, least: 35, most: 92, halving: 14 },
  webp: { start: 78, least: 45, most: 97, halving: 12 },
  jpeg: { start: 78, least: 50, most: 95, halving: 12 },
};
export type LossyFormat = keyof typeof SCALES;

const MAX_TRIES = 3;
/** A copy that uses this much of the allowed unlikeness is not worth another try. */
const CLOSE_ENOUGH = 0.8;
const SAMPLE_TILES = { across: 4, down: 3 };
/** A picture is sampled only if that spares most of the work. */
const MIN_SAMPLED_PIXELS = 3 * SAMPLE_TILES.across * SAMPLE_TILES.down * TILE * TILE;

export interface Encoded {
  bytes: Bytes;
  quality: number;
  /** Its unlikeness as a share of what is allowed, so that up to 1 passes. */
  loss: number;
}

const lossOf = ({ mean, worst }: Likeness, least: Likeness): number =>
  Math.max((1 - mean) / (1 - least.mean), (1 - worst) / (1 - least.worst));

/** Tiles from all over a picture, side by side. */
function sampleOf(pixels: Pixels): Pixels {
  const { across, down } = SAMPLE_TILES;
  const [width, height] = [across * TILE, down * TILE];
  const data = new Uint8ClampedArray(width * height * 4);
  // They start where the encoders' blocks do.
  const startOf = (index: number, count: number, side: number): number =>
    Math.floor(((side - TILE) * (index + 0.5)) / count / 16) * 16;
  for (let y = 0; y < height; y++) {
    const row = startOf(Math.floor(y / TILE), down, pixels.height) + (y % TILE);
    for (let column = 0; column < across; column++) {
      const from = (row * pixels.width + startOf(column, across, pixels.width)) * 4;
      data.set(pixels.data.subarray(from, from + TILE * 4), (y * width + column * TILE) * 4);
    }
  }
  return { ...pixels, data, width, height };
}

interface Search {
  format: LossyFormat;
  sharp: boolean;
  least: Likeness;
  contrast: number;
  wholePixels?: number;
  /** What served another size of the same picture. */
  start?: number | undefined;
}

async function attempt(pixels: Pixels, quality: number, search: Search, tools: Tools): Promise<Encoded> {
  const { format, sharp, least, contrast, wholePixels } = search;
  const bytes = await tools.encode(pixels, { format, quality, sharp, wholePixels });
  const copy = await tools.decode(bytes, pixels.colorSpace);
  const loss = lossOf(likenessOf(pixels, copy.pixelsAt(pixels), contrast), least);
  copy.close();
  return { bytes, quality, loss };
}

/** Every try, in order. With `anyPass` it stops at the first that looks the same. */
async function tries(pixels: Pixels, search: Search, anyPass: boolean, tools: Tools): Promise<Encoded[]> {
  const scale = SCALES[search.format];
  const made: Encoded[] = [];
  for (let quality = search.start ?? scale.start; !made.some((each) => each.quality === quality); ) {
    const last = await attempt(pixels, quality, search, tools);
    made.push(last);
    const passed = made.some(({ loss }) => loss <= 1);
    if (passed && (anyPass || made.length >= MAX_TRIES || (last.loss <= 1 && last.loss >= CLOSE_ENOUGH))) break;
    // It aims a little inside the limit, and further after each miss.
    const aim = passed ? 0.92 : 0.92 ** made.length;
    const step = Math.ceil(scale.halving * Math.log2(Math.max(last.loss, 0.01) / aim));
    quality = Math.min(scale.most, Math.max(scale.least, quality + step));
  }
  return made;
}

const lightestOf = (made: Encoded[]): Encoded | undefined =>
  made.filter(({ loss }) => loss <= 1).sort((a, b) => a.bytes.length - b.bytes.length)[0];

/** `undefined` if the format cannot keep the picture alike at any quality. What it answers was measured whole. */
export async function lightestAlike(pixels: Pixels, search: Search, tools: Tools): Promise<Encoded | undefined> {
  const wholePixels = pixels.width * pixels.height;
  const isLarge = wholePixels >= MIN_SAMPLED_PIXELS && Math.min(pixels.width, pixels.height) >= TILE;
  if (!isLarge) return lightestOf(await tries(pixels, search, false, tools));
  // The sample may lack the worst tile, so it has less room for one.
  const least = { ...search.least, worst: 1 - (1 - search.least.worst) * 0.8 };
  const start = lightestOf(await tries(sampleOf(pixels), { ...search, least, wholePixels }, false, tools))?.quality;
  return lightestOf(await tries(pixels, { ...search, start: start ?? SCALES[search.format].most }, true, tools));
}
