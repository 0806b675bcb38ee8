/** Whether a screen of the fixed page looks like that of the page as it was. */
import { likenessOf } from '../fixes/images/likeness';
import type { Box } from './replay';

export interface ScreenVerdict {
  changed: boolean;
  likeness: number;
  /** The share of the screen that differs between unchanged loads, and so says nothing. */
  noise: number;
}

/** Mean colours are compared in squares of this many CSS pixels a side, which is small enough to see a letter. */
const CELL = 4;
/** How far a square's mean may move, of 255. An image that was resized and encoded again moves its sharp edges. */
const LIMITS = { noise: 6, elsewhere: 24, inImages: 56 };
/** Noise reaches this many squares further, since a clock changes one digit now and its neighbour later. */
const NOISE_REACH = { across: 16, down: 4 };
/** Below this, a tile has lost its detail although its colours are right. */
const LEAST_LIKENESS = 0.85;

function cellMeans({ width, height, data }: ImageData, side: number): Float32Array {
  const across = Math.ceil(width / side);
  const means = new Float32Array(across * Math.ceil(height / side) * 3);
  const weight = 1 / side ** 2;
  for (let y = 0; y < height; y++) {
    const row = Math.floor(y / side) * across;
    for (let x = 0; x < width; x++) {
      const from = (y * width + x) * 4;
      const to = (row + Math.floor(x / side)) * 3;
      (means[to] as number) += (data[from] as number) * weight;
      (means[to + 1] as number) += (data[from + 1] as number) * weight;
      (means[to + 2] as number) += (data[from + 2] as number) * weight;
    }
  }
  return means;
}

function distance(a: Float32Array, b: Float32Array, cell: number): number {
  const along = (i: number): number => Math.abs((a[cell * 3 + i] as number) - (b[cell * 3 + i] as number));
  return Math.max(along(0), along(1), along(2));
}

/** `unchanged` has the same screen of each load without fixes. `fixed` loses its noise. */
export function compareScreens(
  unchanged: readonly [ImageData, ...ImageData[]],
  fixed: ImageData,
  images: readonly Box[],
  pixelRatio: number,
): ScreenVerdict {
  const [first] = unchanged;
  const { width, height } = first;
  if ([...unchanged, fixed].some((each) => each.width !== width || each.height !== height))
    return { changed: true, likeness: 0, noise: 0 };
  const side = Math.max(1, Math.round(CELL * pixelRatio));
  const [across, down] = [Math.ceil(width / side), Math.ceil(height / side)];
  const fill = (cells: Uint8Array, left: number, top: number, right: number, bottom: number): void => {
    const [from, to] = [Math.max(0, Math.floor(left)), Math.min(across, Math.ceil(right))];
    for (let y = Math.max(0, Math.floor(top)); y < Math.min(down, bottom) && from < to; y++)
      cells.fill(1, y * across + from, y * across + to);
  };
  const [noisy, inImage] = [new Uint8Array(across * down), new Uint8Array(across * down)];
  for (const [x, y, w, h] of images)
    fill(inImage, x * across - 1, y * down - 1, (x + w) * across + 1, (y + h) * down + 1);
  const [before, after] = [cellMeans(first, side), cellMeans(fixed, side)];
  for (const other of unchanged.slice(1).map((each) => cellMeans(each, side))) {
    for (let cell = 0; cell < noisy.length; cell++) {
      if (distance(before, other, cell) <= LIMITS.noise) continue;
      const [x, y] = [cell % across, Math.floor(cell / across)];
      fill(noisy, x - NOISE_REACH.across, y - NOISE_REACH.down, x + NOISE_REACH.across + 1, y + NOISE_REACH.down + 1);
    }
  }
  let [changed, masked] = [false, 0];
  for (let cell = 0; cell < noisy.length; cell++) {
    if (!noisy[cell]) {
      changed ||= distance(before, after, cell) > (inImage[cell] ? LIMITS.inImages : LIMITS.elsewhere);
      continue;
    }
    masked++;
    const [left, top] = [(cell % across) * side, Math.floor(cell / across) * side];
    for (let y = top; y < Math.min(height, top + side); y++) {
      const from = (y * width + left) * 4;
      fixed.data.set(first.data.subarray(from, from + Math.min(side, width - left) * 4), from);
    }
  }
  const { mean, worst } = likenessOf(first, fixed);
  return { changed: changed || worst < LEAST_LIKENESS, likeness: mean, noise: masked / noisy.length };
}
